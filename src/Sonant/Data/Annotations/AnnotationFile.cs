using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Reads and writes annotations.</summary>
public static class AnnotationFile
{
    /// <summary>Writes annotations as text with line feeds.</summary>
    /// <param name="writer">Where to write.</param>
    /// <param name="annotations">Enumerated once. A TextGrid takes exactly one.</param>
    /// <param name="format">The format.</param>
    /// <param name="tier">
    /// The one tier to write, which is empty in an annotation that lacks it. Null means all tiers, or each annotation's
    /// first in the formats that hold only one. The tiers of several speakers, such as <c>Anna - words</c> and
    /// <c>Ben - words</c>, count as one and are merged in those formats.
    /// </param>
    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations, AnnotationFormat format, string? tier = null)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(annotations);
        bool holdsOne = format is not (AnnotationFormat.Tsv or AnnotationFormat.Json or AnnotationFormat.TextGrid);
        annotations = annotations.Select(annotation => SelectTiers(annotation, tier)).Select(each => holdsOne ? MergeSpeakerTiers(each) : each);
        switch (format)
        {
            case AnnotationFormat.Text:
                TranscriptFormat.Write(writer, annotations);
                break;
            case AnnotationFormat.Ctm:
                CtmFormat.Write(writer, annotations);
                break;
            case AnnotationFormat.Tsv:
                TsvFormat.Write(writer, annotations);
                break;
            case AnnotationFormat.Json:
                JsonFormat.Write(writer, annotations);
                break;
            case AnnotationFormat.Srt or AnnotationFormat.Vtt:
                SubtitleWriter.Write(writer, annotations, webVtt: format == AnnotationFormat.Vtt);
                break;
            case AnnotationFormat.TextGrid:
                TextGridWriter.Write(writer, annotations.Take(2).ToList() is [var only]
                    ? only
                    : throw new ArgumentException("A TextGrid holds exactly one annotation.", nameof(annotations)));
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(format));
        }
    }

    /// <summary>
    /// Writes annotations to a file, atomically. TextGrids go to a folder that mirrors the corpus, unless
    /// <paramref name="path"/> ends in <c>.TextGrid</c> and there is one annotation. A TextGrid that Sonant did not write, or
    /// that has been edited since, is kept: the new one goes beside it as <c>NAME.sonant.TextGrid</c>.
    /// </summary>
    /// <param name="path">The file or folder. Missing folders are created.</param>
    /// <param name="annotations">Enumerated once.</param>
    /// <param name="format">The format.</param>
    /// <param name="tier">As for <see cref="Write"/>.</param>
    /// <returns>The TextGrids that could not be written, and warnings for those written under another name.</returns>
    /// <exception cref="InputException"><paramref name="path"/> itself cannot be written.</exception>
    public static IReadOnlyList<Problem> Save(
        string path, IEnumerable<Annotation> annotations, AnnotationFormat format, string? tier = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(annotations);
        if (format == AnnotationFormat.TextGrid)
        {
            return TextGridSaver.Save(path, annotations.Select(annotation => SelectTiers(annotation, tier)));
        }

        AtomicFile.WriteText(path, writer => Write(writer, annotations, format, tier));
        return [];
    }

    /// <summary>
    /// Reads a folder of TextGrids, or a file whose format is told from its content: text, sclite's trn, CTM, TSV, JSON or
    /// TextGrid. Text, trn and CTM give one tier, whose name is empty; in text and trn all times are zero. Intervals are sorted
    /// by time, and any overlaps that the file has are kept.
    /// </summary>
    /// <exception cref="InputException">A file is missing or malformed.</exception>
    public static IReadOnlyList<Annotation> Load(string path) => Load(path, problem => throw new InputException(problem));

    /// <summary>Reads as <see cref="Load(string)"/> does, but passes over the malformed TextGrids of a folder.</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="skipped">Called for each TextGrid that is passed over.</param>
    /// <exception cref="InputException"><paramref name="path"/> itself is missing or malformed.</exception>
    public static IReadOnlyList<Annotation> Load(string path, Action<Problem> skipped)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(skipped);
        return Directory.Exists(path) ? TextGridFolder.Read(path, skipped) : AnnotationReader.Read(path);
    }

    /// <summary>The format that the extension of <paramref name="path"/> stands for, in any letter case, or null.</summary>
    internal static AnnotationFormat? FormatOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".txt" or ".text" => AnnotationFormat.Text,
        ".ctm" => AnnotationFormat.Ctm,
        ".tsv" => AnnotationFormat.Tsv,
        ".json" => AnnotationFormat.Json,
        ".textgrid" => AnnotationFormat.TextGrid,
        ".srt" => AnnotationFormat.Srt,
        ".vtt" => AnnotationFormat.Vtt,
        _ => null,
    };

    private static Tier[] TiersOfKind(Annotation annotation, string kind) => [.. annotation.Tiers.Where(tier => tier.IsKind(kind))];

    private static Annotation MergeSpeakerTiers(Annotation annotation) => annotation.Tiers[0] is { Speaker: not null } first
        ? annotation with
        {
            Tiers = [new Tier(first.Kind, AnnotationFields.SortedNonBlank(TiersOfKind(annotation, first.Kind).SelectMany(tier => tier.Intervals)))],
        }
        : annotation;

    // The writers rely on there being at least one tier, and no blank label.
    private static Annotation SelectTiers(Annotation annotation, string? name)
    {
        IReadOnlyList<Tier> tiers = name is not null && annotation.FindTier(name) is { } named ? [named]
            : name is not null ? [.. TiersOfKind(annotation, name).DefaultIfEmpty(new Tier(name, []))]
            : annotation.Tiers.Count == 0 ? [new Tier(Tier.Words, [])]
            : annotation.Tiers;
        return annotation with { Tiers = [.. tiers.Select(tier => tier with { Intervals = AnnotationFields.SortedNonBlank(tier.Intervals) })] };
    }
}
