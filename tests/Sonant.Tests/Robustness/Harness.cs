using System.Collections.Concurrent;
using Sonant.IO;

namespace Sonant.Tests.Robustness;

/// <summary>How a reading ended.</summary>
/// <param name="Problems">What it refused, skipped or warned of.</param>
/// <param name="Fault">Which rule it broke, or null.</param>
internal sealed record Ending(Problem[] Problems, string? Fault);

/// <summary>A reading must end in a result or a clear problem, with no other exception, hang or huge allocation.</summary>
internal static class Harness
{
    // A guard against hangs on a busy machine, not a measure of speed.
    private static readonly TimeSpan UsualPatience = TimeSpan.FromMinutes(1);

    /// <summary>Only the thread that calls <paramref name="read"/> is metered, so it must start no others.</summary>
    public static Ending Run(Func<IEnumerable<Problem>> read, int megabytes, TimeSpan? patience = null) =>
        Run([read], megabytes, patience ?? UsualPatience)[0];

    /// <summary>Reads a mutation for each seed from 0 up, and fails at the first fault, naming the seed.</summary>
    public static Ending[] Mutate(Subject subject, int seeds, int megabytes)
    {
        byte[] Mutant(int seed) => subject.Mutate(subject.Original, new Random(seed));
        Ending[] endings = Run(Enumerable.Range(0, seeds).Select(Mutant).Select(subject.Reading), megabytes, UsualPatience);
        if (endings[^1].Fault is { } fault)
        {
            int seed = endings.Length - 1;
            string start = Convert.ToBase64String([.. Mutant(seed).Take(1500)]);
            Assert.Fail($"Seed {seed}: {fault}\nThe file begins, in base 64: {start}");
        }

        return endings;
    }

    // The endings up to and including the first with a fault.
    private static Ending[] Run(IEnumerable<Func<IEnumerable<Problem>>> readings, int megabytes, TimeSpan patience)
    {
        ConcurrentQueue<Ending> endings = [];
        void ReadAll()
        {
            foreach (Ending ending in readings.Select(read => Metered(read, megabytes)))
            {
                endings.Enqueue(ending);
                if (ending.Fault is not null)
                {
                    return;
                }
            }
        }

        Task task = Task.Factory.StartNew(ReadAll, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        for (int done = 0; !task.Wait(patience); done = endings.Count)
        {
            if (endings.Count == done)
            {
                return [.. endings, new Ending([], "It hangs.")];
            }
        }

        return [.. endings];
    }

    private static Ending Metered(Func<IEnumerable<Problem>> read, int megabytes)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Problem[] problems;
        try
        {
            problems = [.. read()];
        }
        catch (InputException error)
        {
            problems = [error.Problem];
        }
        catch (Exception error)
        {
            return new Ending([], $"It throws {error}");
        }

        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        string? fault = allocated > (long)megabytes << 20 ? $"It allocates {allocated >> 20} MB, and may take {megabytes}."
            : Array.Find(problems, IsUnclear) is { } unclear ? $"It is unclear: {unclear}"
            : null;
        return new Ending(problems, fault);
    }

    private static bool IsUnclear(Problem problem) =>
        problem.Line < 1 || new[] { problem.Source, problem.Cause, problem.Fix }.Any(string.IsNullOrWhiteSpace);
}
