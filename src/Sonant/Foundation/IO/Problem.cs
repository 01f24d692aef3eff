namespace Sonant.IO;

/// <summary>Something wrong with an input: where it is, what it is, and what to do about it.</summary>
/// <param name="Source">The file, folder or utterance at fault.</param>
/// <param name="Cause">What is wrong, as a clause without a final stop.</param>
/// <param name="Fix">What the user can do, as a clause without a final stop.</param>
/// <param name="Line">The line of <paramref name="Source"/>, counted from 1, when it is a text file.</param>
public sealed record Problem(string Source, string Cause, string Fix, int? Line = null)
{
    /// <summary>True when the input was still used; false when it was skipped or refused.</summary>
    public bool IsWarning { get; init; }

    internal static Problem Warning(string source, string cause, string fix, int? line = null) =>
        new(source, cause, fix, line) { IsWarning = true };

    /// <summary>The problem on one line: <c>source:line: cause; fix.</c></summary>
    public override string ToString() => Line is { } line ? $"{Source}:{line}: {Cause}; {Fix}." : $"{Source}: {Cause}; {Fix}.";
}
