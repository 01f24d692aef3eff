namespace Sonant.Cli;

/// <summary>The exit codes of every command, on which users' scripts depend.</summary>
internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>The command failed or was interrupted, or every input was skipped.</summary>
    public const int Failed = 1;

    public const int WrongUsage = 2;

    /// <summary>The command finished, but left out some of its inputs.</summary>
    public const int SomeSkipped = 3;
}
