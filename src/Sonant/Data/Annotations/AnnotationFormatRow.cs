using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// One format of <see cref="AnnotationFormatTable"/>: how its files are recognised, read and written. A format may lack a reader,
/// a writer or both.
/// </summary>
/// <param name="Name">The format's name on the command line, in lower case, such as <c>ctm</c>.</param>
internal sealed record AnnotationFormatRow(string Name)
{
    /// <summary>The format's value in the public API. Null for a format that the API cannot write.</summary>
    public AnnotationFormat? Format { get; init; }

    /// <summary>The extensions that stand for the format, each with its dot. Letter case is ignored.</summary>
    public IReadOnlyList<string> Extensions { get; init; } = [];

    /// <summary>Whether the writer takes only one tier. The tiers of several speakers are then merged for it.</summary>
    public bool HoldsOneTier { get; init; }

    /// <summary>Whether a file in this format can be a recording's transcript, and how far its times can be trusted.</summary>
    public TranscriptTiming Transcript { get; init; }

    /// <summary>
    /// Whether a source's content is in this format, given that no earlier row matched. The second argument is true if the
    /// source's name has one of <see cref="Extensions"/>, in which case weaker evidence may do.
    /// </summary>
    public required Func<AnnotationSource, bool, bool> Matches { get; init; }

    /// <summary>Parses a source that <see cref="Matches"/>. Null for a format that is only recognised.</summary>
    public Func<AnnotationSource, IReadOnlyList<Annotation>>? Reader { get; init; }

    /// <summary>What the user is told when a file is in this format and there is no <see cref="Reader"/>.</summary>
    public (string Cause, string Fix)? Refusal { get; init; }

    /// <summary>
    /// Writes one file with line feeds. Every annotation that the writer gets has at least one tier, with its intervals in time
    /// order and none blank. Null for a format that is not written.
    /// </summary>
    public Action<TextWriter, IEnumerable<Annotation>>? Writer { get; init; }

    /// <summary>Set for a format whose files hold one recording each, so that a corpus needs a folder of them.</summary>
    public AnnotationFolderFormat? Folder { get; init; }

    public bool CanWrite => Writer is not null;

    /// <summary>Whether results go to a folder with a file for each recording, and not all to one file.</summary>
    public bool WritesFilePerRecording => CanWrite && Folder is not null;

    /// <summary>Whether the path ends in one of <see cref="Extensions"/>.</summary>
    public bool OwnsExtensionOf(string path) => Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <exception cref="InputException">The source is malformed, or the format has no reader.</exception>
    public IReadOnlyList<Annotation> Read(AnnotationSource source)
    {
        if (Reader is null)
        {
            (string cause, string fix) = Refusal ?? ($"the {Name} format cannot be read", "convert the file to another format");
            throw new InputException(source.Name, cause, fix);
        }

        return Reader(source);
    }

    /// <summary>Writes annotations in this format. <see cref="AnnotationFile.Write"/> describes the arguments.</summary>
    public void Write(TextWriter writer, IEnumerable<Annotation> annotations, string? tier = null)
    {
        if (Writer is null)
        {
            throw new NotSupportedException($"The {Name} format cannot be written.");
        }

        Writer(writer, PrepareForWriting(annotations, tier));
    }

    /// <summary>Writes a file or a folder in this format. <see cref="AnnotationFile.Save"/> describes the arguments.</summary>
    public IReadOnlyList<Problem> Save(string path, IEnumerable<Annotation> annotations, string? tier = null)
    {
        if (Folder?.Save is { } saveFolder)
        {
            return saveFolder(path, PrepareForWriting(annotations, tier));
        }

        AtomicFile.WriteText(path, writer => Write(writer, annotations, tier));
        return [];
    }

    private IEnumerable<Annotation> PrepareForWriting(IEnumerable<Annotation> annotations, string? tier)
    {
        IEnumerable<Annotation> selected = annotations.Select(annotation => OutputTiers.Select(annotation, tier));
        return HoldsOneTier ? selected.Select(OutputTiers.MergeSpeakers) : selected;
    }
}

/// <summary>How a format with a file for each recording reads and writes a folder of such files.</summary>
/// <param name="FindFiles">Lists the format's files under a folder.</param>
/// <param name="Load">Reads a folder, and reports each malformed file to the callback.</param>
/// <param name="Save">Writes a folder, and returns the problems of single files. Null for a format that is not written.</param>
internal sealed record AnnotationFolderFormat(
    Func<string, IEnumerable<string>> FindFiles,
    Func<string, Action<Problem>, IReadOnlyList<Annotation>> Load,
    Func<string, IEnumerable<Annotation>, IReadOnlyList<Problem>>? Save);
