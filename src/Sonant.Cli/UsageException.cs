namespace Sonant.Cli;

/// <summary>The options parse, but do not make sense together.</summary>
internal sealed class UsageException(string message) : Exception(message);
