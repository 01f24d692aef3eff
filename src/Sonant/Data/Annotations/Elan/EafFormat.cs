namespace Sonant.Annotations;

/// <summary>ELAN's documents as a row of <see cref="AnnotationFormatTable"/>.</summary>
internal static class EafFormat
{
    public const string Extension = ".eaf";

    /// <summary>The linguistic type of the tiers that Sonant writes, by which it knows them again.</summary>
    public const string ResultType = "sonant";

    public static AnnotationFolder Files { get; } = new(Extension, "ELAN document")
    {
        Parse = EafReader.Read,
        Write = (writer, annotation, path) => EafWriter.Write(writer, annotation, Path.GetDirectoryName(Path.GetFullPath(path))!),
        CanReplace = EafWriter.CanReplace,
    };

    public static AnnotationFormatRow Row { get; } = new("eaf")
    {
        Format = AnnotationFormat.Eaf,
        Extensions = [Extension],
        Transcript = TranscriptTiming.Hints,
        Matches = (source, hasExtension) => hasExtension
            || (source.FirstLine.StartsWith('<') && source.Head.Contains("<" + EafXml.RootName, StringComparison.Ordinal)),
        Reader = source => [EafReader.Read(source.Name, source.Text, AnnotationFolder.UtteranceNameOf(source.Name))],
        Writer = EafWriter.WriteSingle,
        Folder = new(Files.FindFiles, Files.Read, Files.Save),
    };

    /// <summary>True if the file is, byte for byte, one that Sonant wrote, and holds none of a user's tiers.</summary>
    public static bool IsUnedited(string path) => ResultChecksum.IsIntact(path, EafWriter.ChecksumPrefix);
}
