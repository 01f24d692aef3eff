using System.Runtime.ExceptionServices;
using Sonant.Numerics;

namespace Sonant.Execution;

/// <summary>
/// Runs numbered jobs on several threads, in such a way that results never depend on the number of threads. It also carries the
/// progress tracker and the cancellation token of the call that it works for.
/// </summary>
/// <param name="threads">The maximum number of threads, or 0 for one on each processor.</param>
/// <param name="progress">Receives the reports of <see cref="Progress"/>.</param>
/// <param name="cancellation">Is checked before each job.</param>
internal sealed class Workers(int threads, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
{
    public int ThreadCount { get; } = threads > 0 ? threads : Environment.ProcessorCount;

    public ProgressTracker Progress { get; } = new(progress);

    /// <summary>Workers for use inside a job. They have one thread and the same cancellation, and report no progress.</summary>
    public Workers SingleThreaded => new(1, null, cancellation);

    /// <summary>Lets a long job check for cancellation part-way through.</summary>
    public void ThrowIfCancelled() => cancellation.ThrowIfCancellationRequested();

    /// <summary>
    /// Runs different jobs side by side. Each may also spread its own work over threads, which fills any core that falls idle.
    /// </summary>
    public void RunConcurrently(params Action[] jobs) => ForEach(jobs.Length, index => jobs[index]());

    /// <summary>Runs <paramref name="job"/> once for each index from 0 to <paramref name="count"/> − 1.</summary>
    public void ForEach(int count, Action<int> job) => ForEach(count, createWorkspace: () => 0, (index, _) => job(index));

    /// <summary>Runs the job once for each index, with buffers that are rented from <paramref name="pool"/>.</summary>
    public void ForEach<TBuffers>(int count, BufferPool<TBuffers> pool, Action<int, TBuffers> job) => ForEach(count, index =>
    {
        TBuffers buffers = pool.Rent();
        job(index, buffers);
        pool.Return(buffers);
    });

    /// <summary>
    /// Runs the job once for each index. Each thread creates one workspace, and passes it to all of its jobs. After a job throws,
    /// no more are started, and the first exception is rethrown when the threads have stopped.
    /// </summary>
    public void ForEach<TWorkspace>(int count, Func<TWorkspace> createWorkspace, Action<int, TWorkspace> job)
    {
        int lastTakenIndex = -1;
        ExceptionDispatchInfo? firstFailure = null;

        // The calling thread runs jobs too.
        var extraThreads = new Thread[Math.Max(0, Math.Min(ThreadCount, count) - 1)];
        for (int i = 0; i < extraThreads.Length; i++)
        {
            extraThreads[i] = new Thread(RunJobs);
            extraThreads[i].Start();
        }

        RunJobs();
        foreach (Thread thread in extraThreads)
        {
            thread.Join();
        }

        firstFailure?.Throw();

        void RunJobs()
        {
            try
            {
                TWorkspace workspace = createWorkspace();
                while (Volatile.Read(ref firstFailure) is null)
                {
                    int index = Interlocked.Increment(ref lastTakenIndex);
                    if (index >= count)
                    {
                        return;
                    }

                    cancellation.ThrowIfCancellationRequested();
                    job(index, workspace);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref firstFailure, ExceptionDispatchInfo.Capture(error), null);
            }
        }
    }

    /// <summary>
    /// Accumulates each shard of the data into statistics of its own, and returns their sum. The shards are merged in order of
    /// their numbers, so the sum's rounding does not depend on which thread finishes first.
    /// </summary>
    public TStatistics Accumulate<TStatistics, TWorkspace>(
        int shardCount,
        Func<TStatistics> createStatistics,
        Func<TWorkspace> createWorkspace,
        Action<int, TWorkspace, TStatistics> job)
        where TStatistics : class, IStatistics
    {
        TStatistics total = createStatistics();
        var gate = new Lock();
        Dictionary<int, TStatistics> unmergedShards = [];
        Stack<TStatistics> reusable = [];
        int nextShardToMerge = 0;
        ForEach(shardCount, createWorkspace, (shard, workspace) =>
        {
            TStatistics statistics = TakeEmptyStatistics();
            job(shard, workspace, statistics);
            MergeInOrder(shard, statistics);
        });
        return total;

        TStatistics TakeEmptyStatistics()
        {
            TStatistics? used;
            lock (gate)
            {
                reusable.TryPop(out used);
            }

            used?.Totals.Clear();
            return used ?? createStatistics();
        }

        // A finished shard waits until all the shards before it have been merged.
        void MergeInOrder(int shard, TStatistics statistics)
        {
            lock (gate)
            {
                unmergedShards[shard] = statistics;
                while (unmergedShards.Remove(nextShardToMerge, out TStatistics? next))
                {
                    total.Merge(next);
                    reusable.Push(next);
                    nextShardToMerge++;
                }
            }
        }
    }
}
