using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Saves TextGrids.</summary>
internal static class TextGridSaver
{
    /// <inheritdoc cref="AnnotationFolderSaver.Save"/>
    public static IReadOnlyList<Problem> Save(string path, IEnumerable<Annotation> annotations) =>
        TextGridFolder.Files.Save(path, annotations);
}
