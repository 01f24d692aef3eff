using System.Diagnostics;

namespace Sonant.Audio;

/// <summary>
/// Runs a program that writes audio to its standard output, and keeps the end of its standard error for messages. The program
/// gets no input. Disposing kills it if it is still running.
/// </summary>
internal sealed class ChildProcess : IDisposable
{
    // Only this many characters at the end of standard error are kept.
    private const int MaxStderrLength = 1 << 12;

    private readonly Process process;
    private readonly Task<string> stderrTail;

    public ChildProcess(ProcessStartInfo start)
    {
        start.RedirectStandardInput = true;
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        start.CreateNoWindow = true;
        process = Process.Start(start)!;
        process.StandardInput.Close();
        Output = process.StandardOutput.BaseStream;

        // The program would block if its standard error filled up. That pipe is drained on a dedicated thread, because every
        // thread of the pool may be a caller that is waiting for such a program.
        StreamReader stderr = process.StandardError;
        stderrTail = Task.Factory.StartNew(
            () => ReadTail(stderr), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>The program's standard output.</summary>
    public Stream Output { get; }

    /// <summary>
    /// Returns the full path of a program on PATH, or null. Unlike <see cref="Process"/>, this never looks in the current folder.
    /// </summary>
    public static string? FindOnPath(string name)
    {
        string fileName = OperatingSystem.IsWindows() ? name + ".exe" : name;
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return folders
            .Select(folder => Path.Combine(folder.Trim('"'), fileName))
            .FirstOrDefault(path => Path.IsPathFullyQualified(path) && File.Exists(path));
    }

    /// <summary>
    /// Closes the output, waits for the program to end, and returns its exit code and its last lines of standard error.
    /// </summary>
    public (int ExitCode, string[] Messages) WaitForExit()
    {
        Output.Dispose();
        process.WaitForExit();
        const StringSplitOptions NonBlankLines = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        return (process.ExitCode, stderrTail.GetAwaiter().GetResult().Split(['\n', '\r'], NonBlankLines));
    }

    public void Dispose()
    {
        if (!process.HasExited)
        {
            // On Windows, a temporary file cannot be deleted until the program that reads it has ended.
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
        }

        Output.Dispose();
        process.Dispose();
    }

    private static string ReadTail(StreamReader reader)
    {
        using (reader)
        {
            char[] buffer = new char[MaxStderrLength];
            string tail = "";
            while (reader.Read(buffer) is > 0 and int count)
            {
                int excess = Math.Max(0, tail.Length + count - MaxStderrLength);
                tail = string.Concat(tail.AsSpan(excess), buffer.AsSpan(0, count));
            }

            return tail;
        }
    }
}
