using System.Collections.Concurrent;

namespace Sonant.Execution;

/// <summary>
/// A thread-safe pool of work buffers, which lets them be reused from one call of <see cref="Workers"/> to the next. A job that
/// throws does not return its buffers, since they may be in any state.
/// </summary>
internal sealed class BufferPool<T>(Func<T> create)
{
    private readonly ConcurrentStack<T> idle = new();

    /// <summary>Takes idle buffers from the pool, or creates new ones if there are none.</summary>
    public T Rent() => idle.TryPop(out T? buffers) ? buffers : create();

    public void Return(T buffers) => idle.Push(buffers);
}
