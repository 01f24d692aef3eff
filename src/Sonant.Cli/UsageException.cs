namespace Sonant.Cli;

/// <summary>Thrown when options parse but do not make sense together. It ends in <see cref="ExitCode.WrongUsage"/>.</summary>
internal sealed class UsageException(string message) : Exception(message);
