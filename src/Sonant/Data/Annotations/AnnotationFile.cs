using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Reads and writes annotations in the formats of <see cref="AnnotationFormat"/>.</summary>
public static class AnnotationFile
{
    /// <summary>Writes annotations as text with line feeds.</summary>
    /// <param name="writer">Where to write.</param>
    /// <param name="annotations">The annotations, which are enumerated once. A TextGrid takes exactly one.</param>
    /// <param name="format">The format to write.</param>
    /// <param name="tier">
    /// The one tier to write, which is empty in an annotation that lacks it. Null means all tiers, or each annotation's
    /// first in the formats that hold only one. The tiers of several speakers, such as <c>Anna - words</c> and
    /// <c>Ben - words</c>, count as one and are merged in those formats.
    /// </param>
    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations, AnnotationFormat format, string? tier = null)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(annotations);
        AnnotationFormatTable.Default.RowOf(format).Write(writer, annotations, tier);
    }

    /// <summary>
    /// Writes annotations to a file, atomically. TextGrids go to a folder that mirrors the corpus, unless
    /// <paramref name="path"/> ends in <c>.TextGrid</c> and there is one annotation. A TextGrid that Sonant did not write, or
    /// that has been edited since, is kept: the new one goes beside it as <c>NAME.sonant.TextGrid</c>.
    /// </summary>
    /// <param name="path">The file or folder. Missing folders are created.</param>
    /// <param name="annotations">The annotations, which are enumerated once.</param>
    /// <param name="format">The format to write.</param>
    /// <param name="tier">The one tier to write, or null for all, as in <see cref="Write"/>.</param>
    /// <returns>A problem for each TextGrid that could not be written, and a warning for each that got another name.</returns>
    /// <exception cref="InputException"><paramref name="path"/> itself cannot be written.</exception>
    public static IReadOnlyList<Problem> Save(
        string path, IEnumerable<Annotation> annotations, AnnotationFormat format, string? tier = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(annotations);
        return AnnotationFormatTable.Default.RowOf(format).Save(path, annotations, tier);
    }

    /// <summary>
    /// Reads a folder of TextGrids, or a file whose format is detected from its content: text, sclite's trn, CTM, TSV, JSON or
    /// TextGrid. Text, trn and CTM give one tier, whose name is empty; in text and trn all times are zero. Intervals are sorted
    /// by time, and any overlaps that the file has are kept. Subtitles, Whisper's results, CHAT and FAVE give one annotation,
    /// with a tier for each speaker and an interval for each cue.
    /// </summary>
    /// <exception cref="InputException">A file is missing or malformed.</exception>
    public static IReadOnlyList<Annotation> Load(string path) => Load(path, problem => throw new InputException(problem));

    /// <summary>Reads as <see cref="Load(string)"/> does, but skips the malformed TextGrids of a folder.</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="skipped">Called for each TextGrid that is skipped.</param>
    /// <exception cref="InputException"><paramref name="path"/> itself is missing or malformed.</exception>
    public static IReadOnlyList<Annotation> Load(string path, Action<Problem> skipped)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(skipped);
        return AnnotationFormatTable.Default.Load(path, skipped);
    }

    /// <summary>Reads text in any of the formats that <see cref="Load(string)"/> takes from a file.</summary>
    /// <param name="reader">The text, which is read to its end and left open.</param>
    /// <param name="name">
    /// What messages call the text. The name also serves as a file's name does: its stem is a TextGrid's id, and an extension of
    /// <c>.ctm</c> or <c>.trn</c> helps to detect those formats.
    /// </param>
    /// <exception cref="InputException">The text is malformed.</exception>
    public static IReadOnlyList<Annotation> LoadText(TextReader reader, string name)
    {
        ArgumentNullException.ThrowIfNull(reader);
        ArgumentNullException.ThrowIfNull(name);
        return AnnotationFormatTable.Default.Read(AnnotationSource.FromReader(reader, name));
    }

    /// <summary>The writable format that the extension of <paramref name="path"/> stands for, or null.</summary>
    internal static AnnotationFormat? FormatOf(string path) =>
        AnnotationFormatTable.Default.FindWritableByExtension(path)?.Format;
}
