using System.Diagnostics;

namespace Sonant.Benchmarks;

/// <summary>The time and memory that a job of one or more processes took.</summary>
/// <param name="Seconds">The wall-clock time, including start-up.</param>
/// <param name="PeakBytes">The highest total of the peak resident sizes of its running processes.</param>
internal readonly record struct JobCost(double Seconds, long PeakBytes)
{
    private const int MemoryPollMilliseconds = 200;

    // Sonant exits with this code when it has finished but skipped some inputs, which counts as success here.
    private const int SkippedInputsExitCode = 3;

    /// <summary>Runs commands in parallel, and measures them as one job. A command is a program and its arguments.</summary>
    public static JobCost Measure(params string[][] commands)
    {
        var stopwatch = Stopwatch.StartNew();
        Process[] processes = [.. commands.Select(command => Process.Start(command[0], command[1..]))];
        long peakBytes = 0;
        foreach ((Process process, string[] command) in processes.Zip(commands))
        {
            while (!process.WaitForExit(MemoryPollMilliseconds))
            {
                peakBytes = Math.Max(peakBytes, processes.Sum(root => PeakBytesOfProcessTree(root.Id)));
            }

            if (process.ExitCode is not (0 or SkippedInputsExitCode))
            {
                throw new InvalidOperationException($"{string.Join(' ', command)} failed.");
            }
        }

        return new JobCost(stopwatch.Elapsed.TotalSeconds, peakBytes);
    }

    public override string ToString() => $"{Seconds:0.0} s, {PeakBytes / 1e6:0} MB";

    // Sums the peak resident size so far of a process and its running descendants. Only Linux lists the descendants.
    private static long PeakBytesOfProcessTree(int processId)
    {
        try
        {
            using var process = Process.GetProcessById(processId);
            string childListPath = $"/proc/{processId}/task/{processId}/children";
            string childList = File.Exists(childListPath) ? File.ReadAllText(childListPath) : "";
            IEnumerable<int> childIds = childList.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(int.Parse);
            return process.PeakWorkingSet64 + childIds.Sum(PeakBytesOfProcessTree);
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or IOException)
        {
            // The process has ended since it was last seen running.
            return 0;
        }
    }
}
