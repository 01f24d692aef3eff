namespace Sonant.Annotations;

/// <summary>What one speaker says in a subtitle, a recogniser's segment or a line of a transcript.</summary>
/// <param name="Speaker">The speaker's name, or null if the file names none.</param>
/// <param name="Text">The spoken text with its punctuation and line breaks, and without the format's markup.</param>
/// <param name="Start">The start in seconds, or null if the file gives none.</param>
/// <param name="End">The end in seconds, or null if the file gives none.</param>
internal sealed record Cue(string? Speaker, string Text, double? Start, double? End)
{
    /// <summary>Stands for speech that the transcriber could not make out. It is aligned as noise.</summary>
    public const string Unintelligible = "[unintelligible]";
}
