namespace Sonant.Annotations;

/// <summary>Praat's TextGrids as rows of <see cref="AnnotationFormatTable"/>.</summary>
internal static class TextGridFormat
{
    public static AnnotationFormatRow Row { get; } = new("textgrid")
    {
        Format = AnnotationFormat.TextGrid,
        Extensions = [TextGridFolder.Extension],
        Transcript = TranscriptTiming.Exact,
        Matches = (source, _) => TextGridReader.Matches(source.FirstLine),
        Reader = source => [TextGridReader.Read(source.Name, source.Text, AnnotationFolder.UtteranceNameOf(source.Name))],
        Writer = TextGridWriter.WriteSingle,
        Folder = new(TextGridFolder.Files.FindFiles, TextGridFolder.Files.Read, TextGridFolder.Files.Save),
    };

    public static AnnotationFormatRow ChronologicalRow { get; } = new("chronological-textgrid")
    {
        Transcript = TranscriptTiming.Exact,
        Matches = (source, _) => TextGridReader.IsChronological(source.Head),
        Reader = Row.Reader,
    };
}
