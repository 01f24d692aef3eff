using System.Diagnostics;

namespace Sonant.Audio;

/// <summary>A program whose output is audio. It gets no input, and is ended on disposal if it is still running.</summary>
internal sealed class ChildProcess : IDisposable
{
    private const int MaxStderrLength = 1 << 12;

    private readonly Process process;
    private readonly Task<string> stderrTail;

    public ChildProcess(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.CreateNoWindow = true;
        process = Process.Start(start)!;
        process.StandardInput.Close();
        Output = process.StandardOutput.BaseStream;

        // A thread of its own, because the pool may be full of callers waiting here, and a full pipe would stop the program.
        StreamReader errors = process.StandardError;
        stderrTail = Task.Factory.StartNew(
            () => ReadTail(errors), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public Stream Output { get; }

    /// <summary>The full path of a program on PATH. Unlike <see cref="Process"/>, it never looks in the current folder.</summary>
    public static string? FindOnPath(string name) => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder.Trim('"'), OperatingSystem.IsWindows() ? name + ".exe" : name))
        .FirstOrDefault(path => Path.IsPathFullyQualified(path) && File.Exists(path));

    /// <summary>Closes the output, and waits for the exit code and the last lines of standard error.</summary>
    public (int ExitCode, string[] Messages) WaitForExit()
    {
        Output.Dispose();
        process.WaitForExit();
        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        return (process.ExitCode, stderrTail.GetAwaiter().GetResult().Split(['\n', '\r'], Tidy));
    }

    public void Dispose()
    {
        if (!process.HasExited)
        {
            process.Kill(entireProcessTree: true);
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
                tail = string.Concat(tail.AsSpan(Math.Max(0, tail.Length + count - MaxStderrLength)), buffer.AsSpan(0, count));
            }

            return tail;
        }
    }
}
