using System.Diagnostics;

namespace Sonant.Benchmarks;

/// <summary>What a job cost, start-up included. Its memory is the most that its processes held together.</summary>
internal readonly record struct Cost(double Seconds, long PeakBytes)
{
    /// <summary>Runs the commands side by side. Sonant's exit code for skipped inputs passes.</summary>
    public static Cost Of(params string[][] commands)
    {
        var clock = Stopwatch.StartNew();
        Process[] processes = Array.ConvertAll(commands, words => Process.Start(words[0], words[1..]));
        long peak = 0;
        foreach ((Process process, string[] words) in processes.Zip(commands))
        {
            while (!process.WaitForExit(200))
            {
                peak = Math.Max(peak, processes.Sum(each => BytesOf(each.Id)));
            }

            if (process.ExitCode is not (0 or 3))
            {
                throw new InvalidOperationException($"{string.Join(' ', words)} failed.");
            }
        }

        return new Cost(clock.Elapsed.TotalSeconds, peak);
    }

    public override string ToString() => $"{Seconds:0.0} s, {PeakBytes / 1e6:0} MB";

    // The peak so far of a process and of its living descendants, which only Linux lists.
    private static long BytesOf(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            string list = $"/proc/{id}/task/{id}/children";
            string[] children = File.Exists(list) ? File.ReadAllText(list).Split(' ', StringSplitOptions.RemoveEmptyEntries) : [];
            return process.PeakWorkingSet64 + children.Sum(child => BytesOf(int.Parse(child, null)));
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or IOException)
        {
            // It ended since it was last seen running.
            return 0;
        }
    }
}
