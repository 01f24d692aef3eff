using Sonant.Annotations;

namespace Sonant;

/// <summary>
/// Pairs a single file of one recording, such as a TextGrid, with its utterance. Such a file has no id but its own name, so when
/// the user names it and there is only one utterance that it can belong to, the two go together whatever they are called.
/// </summary>
internal static class LoneAnnotation
{
    /// <summary>Returns the id of the only annotation, or null if there is not exactly one.</summary>
    public static string? IdOf(IReadOnlyList<Annotation>? annotations) => annotations is [var only] ? only.Id : null;

    /// <summary>
    /// Gives a lone annotation the utterance's id if one of the paths is such a file, and else changes nothing.
    /// </summary>
    /// <param name="annotations">The annotations that were read.</param>
    /// <param name="utteranceId">The id of the only utterance, or null if there are several.</param>
    /// <param name="paths">The files or folders that the two sides were read from.</param>
    public static IReadOnlyList<Annotation> PairWith(
        IReadOnlyList<Annotation> annotations, string? utteranceId, params string[] paths)
    {
        if (utteranceId is not null && annotations is [var only] && paths.Any(IsFileOfOneRecording))
        {
            return [only with { Id = utteranceId }];
        }

        return annotations;
    }

    private static bool IsFileOfOneRecording(string path) =>
        File.Exists(path) && AnnotationFormatTable.Default.FindWritableByExtension(path) is { WritesFilePerRecording: true };
}
