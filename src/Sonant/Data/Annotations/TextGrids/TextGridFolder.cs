using Sonant.IO;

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

    /// <inheritdoc cref="AnnotationFolder.UtteranceNameOf"/>
    public static string UtteranceNameOf(string path) => AnnotationFolder.UtteranceNameOf(path);

    /// <inheritdoc cref="AnnotationFolder.FindFiles"/>
    public static IEnumerable<string> FindFiles(string folder) => Files.FindFiles(folder);

    /// <inheritdoc cref="AnnotationFolder.Read"/>
    public static IReadOnlyList<Annotation> Read(string folder, Action<Problem> skipped) => Files.Read(folder, skipped);
}
