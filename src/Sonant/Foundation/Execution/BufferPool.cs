using System.Collections.Concurrent;

namespace Sonant.Execution;

/// <summary>
/// Work buffers that outlive one call of <see cref="Workers"/>. Those of a job that throws are not returned, since they may be in
/// any state. Thread-safe.
/// </summary>
internal sealed class BufferPool<T>(Func<T> create)
{
    private readonly ConcurrentStack<T> idle = new();

    public T Rent() => idle.TryPop(out T? spare) ? spare : create();

    public void Return(T buffers) => idle.Push(buffers);
}
