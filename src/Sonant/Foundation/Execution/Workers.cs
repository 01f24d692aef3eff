using System.Runtime.ExceptionServices;
using Sonant.Numerics;

namespace Sonant.Execution;

/// <summary>Spreads numbered jobs over threads in such a way that results never depend on the number of threads.</summary>
internal sealed class Workers(int threads, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
{
    public int ThreadCount { get; } = threads > 0 ? threads : Environment.ProcessorCount;

    public ProgressTracker Progress { get; } = new(progress);

    /// <summary>For the inside of a job: one thread, with the same cancellation and no progress.</summary>
    public Workers SingleThreaded => new(1, null, cancellation);

    public void ForEach(int count, Action<int> job) => ForEach(count, () => 0, (index, _) => job(index));

    public void ForEach<TBuffers>(int count, BufferPool<TBuffers> pool, Action<int, TBuffers> job) => ForEach(count, index =>
    {
        TBuffers buffers = pool.Rent();
        job(index, buffers);
        pool.Return(buffers);
    });

    /// <summary>
    /// Runs different jobs side by side. They may spread their own work too, which fills any core that falls idle.
    /// </summary>
    public void RunConcurrently(params Action[] jobs) => ForEach(jobs.Length, index => jobs[index]());

    /// <summary>For the inside of a long job.</summary>
    public void ThrowIfCancelled() => cancellation.ThrowIfCancellationRequested();

    /// <summary>Runs each job once. A thread makes one workspace and passes it to all of its jobs.</summary>
    public void ForEach<TWorkspace>(int count, Func<TWorkspace> createWorkspace, Action<int, TWorkspace> job)
    {
        int taken = -1;
        ExceptionDispatchInfo? failure = null;
        Thread[] others = [.. Enumerable.Range(0, Math.Max(0, Math.Min(ThreadCount, count) - 1)).Select(_ => new Thread(Work))];
        Array.ForEach(others, thread => thread.Start());
        Work();
        Array.ForEach(others, thread => thread.Join());
        failure?.Throw();

        void Work()
        {
            try
            {
                TWorkspace workspace = createWorkspace();
                for (int index; Volatile.Read(ref failure) is null && (index = Interlocked.Increment(ref taken)) < count;)
                {
                    cancellation.ThrowIfCancellationRequested();
                    job(index, workspace);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }
    }

    /// <summary>Accumulates each shard into statistics of its own, and merges them in shard order.</summary>
    public TStatistics Accumulate<TStatistics, TWorkspace>(
        int shardCount,
        Func<TStatistics> createStatistics,
        Func<TWorkspace> createWorkspace,
        Action<int, TWorkspace, TStatistics> job)
        where TStatistics : class, IStatistics
    {
        TStatistics total = createStatistics();
        Dictionary<int, TStatistics> waiting = [];
        Stack<TStatistics> spare = [];
        int merged = 0;
        ForEach(shardCount, createWorkspace, (shard, workspace) =>
        {
            TStatistics? part;
            lock (waiting)
            {
                spare.TryPop(out part);
            }

            part?.Totals.Clear();
            job(shard, workspace, part ??= createStatistics());
            lock (waiting)
            {
                for (waiting[shard] = part; waiting.Remove(merged, out part); merged++)
                {
                    total.Merge(part);
                    spare.Push(part);
                }
            }
        });
        return total;
    }
}
