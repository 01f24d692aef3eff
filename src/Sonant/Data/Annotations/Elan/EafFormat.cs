namespace Sonant.Annotations;

/// <summary>ELAN's documents as a row of <see cref="AnnotationFormatTable"/>.</summary>
internal static class EafFormat
{
    public const string Extension = ".eaf";

    /// <summary>The linguistic type of the tiers that Sonant writes, by which it knows them again.</summary>
    public const string ResultType = "sonant";

    public static AnnotationFormatRow Row { get; } = new("eaf")
    {
        Extensions = [Extension],
        Transcript = TranscriptTiming.Hints,
        Matches = (source, hasExtension) => hasExtension
            || (source.FirstLine.StartsWith('<') && source.Head.Contains("<" + EafXml.RootName, StringComparison.Ordinal)),
        Reader = source => [EafReader.Read(source.Name, source.Text, TextGridFolder.UtteranceNameOf(source.Name))],
    };

    /// <summary>True if the file is, byte for byte, one that Sonant wrote, and holds none of a user's tiers.</summary>
    public static bool IsUnedited(string path) => ResultChecksum.IsIntact(path, "<!-- sonant ");
}
