namespace Sonant.Annotations;

/// <summary>Folders of TextGrids.</summary>
internal static class TextGridFolder
{
    public const string Extension = ".TextGrid";

    public static AnnotationFolder Files { get; } = new(Extension, "TextGrid")
    {
        Parse = TextGridReader.Read,
        Write = (writer, annotation, _) => TextGridWriter.Write(writer, annotation),
        CanReplace = TextGridWriter.CanReplace,
    };
}
