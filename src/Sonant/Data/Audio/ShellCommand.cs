using System.ComponentModel;
using System.Diagnostics;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Audio;

/// <summary>
/// Runs a piped command from a Kaldi <c>wav.scp</c>, such as <c>sph2pipe -f wav a.sph |</c>, and captures the audio that it
/// prints.
/// </summary>
internal static class ShellCommand
{
    private const string RunInShellFix = "run it in a shell to see why";

    /// <summary>Runs the command to its end, and returns what it printed as a seekable stream.</summary>
    public static Stream CaptureOutput(string command, string workingDirectory, string source)
    {
        FileStream file = TemporaryFile.Create();
        try
        {
            Run(command.TrimEnd().TrimEnd('|'), workingDirectory, source, file);
            file.Position = 0;
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static void Run(string command, string workingDirectory, string source, FileStream file)
    {
        using ChildProcess shell = Start(command, workingDirectory, source);
        byte[] buffer = new byte[1 << 16];
        while (shell.Output.Read(buffer) is > 0 and int count)
        {
            file.Write(buffer, 0, count);
            if (file.Position > TemporaryFile.MaxBytes)
            {
                throw new InputException(source, "the command printed more than 4 GiB", "split the recording");
            }
        }

        (int exitCode, string[] messages) = shell.WaitForExit();
        string lastMessage = messages is [.., string last] ? $" ({last.TrimEnd('.')})" : "";
        if (exitCode != 0)
        {
            string cause = Invariant($"the command failed with exit code {exitCode}{lastMessage}");
            throw new InputException(source, cause, RunInShellFix);
        }

        if (file.Position == 0)
        {
            throw new InputException(source, $"the command printed no audio{lastMessage}", RunInShellFix);
        }
    }

    private static ChildProcess Start(string command, string workingDirectory, string source)
    {
        ProcessStartInfo startInfo = OperatingSystem.IsWindows()
            ? new(Path.Combine(Environment.SystemDirectory, "cmd.exe"), $"/d /s /c \"{command}\"")
            : new("/bin/sh", ["-c", command]);
        startInfo.WorkingDirectory = workingDirectory;
        try
        {
            return new ChildProcess(startInfo);
        }
        catch (Win32Exception error)
        {
            string cause = $"the command cannot be started in {workingDirectory}";
            throw new InputException(new Problem(source, cause, "check that the folder exists"), error);
        }
    }
}
