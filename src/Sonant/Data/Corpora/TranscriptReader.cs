using System.Globalization;
using Sonant.Annotations;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Corpora;

/// <summary>
/// Reads the files that each hold one recording's transcript: plain text, and every format of <see cref="AnnotationFormatTable"/>
/// that has a <see cref="AnnotationFormatRow.Transcript"/>. A file that cannot be read gives a transcript with a problem.
/// </summary>
/// <param name="options">How the corpus is loaded.</param>
/// <param name="problems">Collects warnings about encodings.</param>
internal sealed class TranscriptReader(CorpusOptions options, List<Problem> problems)
{
    private const int MaxSpeakersInMessage = 12;

    // Each different account of which tiers were taken, with the files that it is true of.
    private readonly OrderedDictionary<string, List<string>> filesByTierChoice = [];

    /// <summary>One sentence that says which tiers were taken in the whole corpus. Null if there was no choice.</summary>
    public string? DescribeTierChoices()
    {
        if (filesByTierChoice.Count == 0)
        {
            return null;
        }

        (string choice, List<string> files) = filesByTierChoice.MaxBy(pair => pair.Value.Count);
        string alike = files.Count > 1 ? $" and {MessageText.Count(files.Count - 1, "other file")}" : "";
        int unlikeCount = filesByTierChoice.Values.Sum(paths => paths.Count) - files.Count;
        string unlike = unlikeCount > 0 ? $" Tiers were chosen likewise in {MessageText.Count(unlikeCount, "more file")}." : "";
        return $"{files[0]}{alike}: {choice}{unlike}";
    }

    /// <summary>Reads the first file beside a recording that is a transcript, and not one of Sonant's own results.</summary>
    public Transcript ReadBesideAudio(CorpusFolder folder, string stem, string audioPath)
    {
        Transcript? firstUnknown = null;
        foreach (string path in TranscriptFiles.Beside(folder, stem, audioPath, options).Where(path => !IsUneditedResult(path)))
        {
            (Transcript transcript, FileKind kind) = Examine(path);
            if (kind == FileKind.Transcript)
            {
                return transcript;
            }

            firstUnknown ??= kind == FileKind.Unknown ? transcript : null;
        }

        return firstUnknown ?? Transcript.Missing(TranscriptFiles.ProblemOfMissing(folder, stem, audioPath));
    }

    /// <summary>Reads a file that is meant as a transcript, in the format that its content shows.</summary>
    public Transcript Read(string path) => Examine(path).Transcript;

    private static bool IsUneditedResult(string path) =>
        (TextGridFormat.Row.OwnsExtensionOf(path) && TextGridWriter.IsUnedited(path))
        || (EafFormat.Row.OwnsExtensionOf(path) && EafFormat.IsUnedited(path));

    // Most transcripts of a corpus are like this, and no other format is. They are spared the detection of every format.
    private static bool IsOneLineOfWords(AnnotationSource source) =>
        source.RawLines is [{ Text: [var first, ..] line }] && char.IsLetter(first) && line.Contains(' ')
        && !line.Any(character => character is '\t' or '=' or (>= '0' and <= '9'));

    // Text, trn and CTM have no signature, so a file that one of them matches is plain text unless its extension says otherwise.
    private static bool IsPlainText(AnnotationFormatRow row, string path)
    {
        bool hasSignature = !row.HoldsOneTier;
        bool isNamedAsFormat = AnnotationFormatTable.Default.Rows.Any(other => other.OwnsExtensionOf(path));
        return !hasSignature && (TranscriptFiles.IsPlain(path) || !isNamedAsFormat || CorpusFolder.HasExtension(path, ".text"));
    }

    private static Transcript ReadPlainText(AnnotationSource source)
    {
        List<TextLine> lines =
            [.. source.RawLines.Select(line => line with { Text = line.Text.Trim() }).Where(line => line.Text.Length > 0)];
        if (IsLabelFile(lines))
        {
            throw new InputException(source.Name, "this is a list of timed labels, not a transcript", "keep only the words");
        }

        return Transcript.FromText(string.Join('\n', lines.Select(line => line.Text)));
    }

    // HTK, Festival and Audacity write two numbers and a label to a line, and use the same extensions as transcripts do.
    // Festival's files also have a line with only "#".
    private static bool IsLabelFile(List<TextLine> lines) =>
        lines.Count > 1 && lines.All(line => line.Text == "#" || IsTimedLabel(line));

    private static bool IsTimedLabel(TextLine line) =>
        line.SplitFields() is [var first, var second, var label, ..] && IsNumber(first) && IsNumber(second) && !IsNumber(label);

    private static bool IsNumber(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value);

    // Says what a file holds that is neither plain text nor a transcript in another format.
    private static (Problem Problem, FileKind Kind) DescribeOtherContent(AnnotationFormatRow row, AnnotationSource source)
    {
        string path = source.Name;
        string format = row.Name.ToUpperInvariant();
        if (row.HoldsOneTier && !row.OwnsExtensionOf(path))
        {
            string cause = $"the content is not that of a transcript in the {Path.GetExtension(path)} format";
            return (new Problem(path, cause, $"{TranscriptFiles.ExportFix}, with the usual extension"), FileKind.Unknown);
        }

        if (IsReadable(row, source))
        {
            string cause = $"this is a list of results in the {format} format, not a transcript";
            return (new Problem(path, cause, "keep only the words"), FileKind.Result);
        }

        var unreadable = new Problem(path, $"this is {format} of a kind that cannot be read", TranscriptFiles.ExportFix);
        return (unreadable, FileKind.Unknown);
    }

    private static bool IsReadable(AnnotationFormatRow row, AnnotationSource source)
    {
        try
        {
            row.Read(source);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static InputException EmptyError(string path) => new(path, "the transcript is empty", "write what is said in it");

    private (Transcript Transcript, FileKind Kind) Examine(string path)
    {
        try
        {
            var source = AnnotationSource.FromTranscript(path, options.Encoding, options.NeedsText ? problems.Add : _ => { });
            if (TranscriptFiles.IsPlain(path) && IsOneLineOfWords(source))
            {
                return (Transcript.FromText(source.FirstLine) with { FilePath = path }, FileKind.Transcript);
            }

            AnnotationFormatRow row = AnnotationFormatTable.Default.Detect(source);
            if (row is { Transcript: not TranscriptTiming.None, Refusal: var (cause, fix) })
            {
                return Refused(new Problem(path, cause, fix), FileKind.Unknown);
            }

            if (source.RawLines.TrueForAll(line => string.IsNullOrWhiteSpace(line.Text)))
            {
                throw EmptyError(path);
            }

            if (row.Transcript != TranscriptTiming.None)
            {
                return (ReadTimed(row, source) with { FilePath = path }, FileKind.Transcript);
            }

            if (IsPlainText(row, path))
            {
                return (ReadPlainText(source) with { FilePath = path }, FileKind.Transcript);
            }

            (Problem problem, FileKind kind) = DescribeOtherContent(row, source);
            return Refused(problem, kind);
        }
        catch (InputException error)
        {
            return Refused(error.Problem, FileKind.Transcript);
        }

        // A plain file is meant as the transcript, whatever it holds.
        (Transcript, FileKind) Refused(Problem problem, FileKind kind) =>
            (Transcript.Missing(problem) with { FilePath = path }, TranscriptFiles.IsPlain(path) ? FileKind.Transcript : kind);
    }

    private Transcript ReadTimed(AnnotationFormatRow row, AnnotationSource source)
    {
        string path = source.Name;
        if (row.Read(source) is not [var annotation, ..]
            || (row.Transcript == TranscriptTiming.Hints && annotation.Tiers.All(tier => tier.Intervals.Count == 0)))
        {
            throw EmptyError(path);
        }

        if (annotation.Cues.Count > 0)
        {
            return Transcript.FromPassages(PassagesOfCues(annotation.Cues, path));
        }

        Tier[] tiers = SpeakerTiers.Select(annotation, path, options.SpeakerTiers);
        RecordTierChoice(annotation, tiers, path);
        SpeakerTurns[] speakers =
            [.. tiers.Select(tier => new SpeakerTurns(SpeakerTiers.SpeakerNameOf(tier), SpeakerTiers.TurnsOf(tier)))];
        IEnumerable<TranscriptPassage> passages =
            from speaker in speakers
            from turn in speaker.Turns
            orderby turn.Start
            select new TranscriptPassage(speaker.Speaker, turn.Transcript.Text!) { Start = turn.Start, End = turn.End };
        Transcript transcript = Transcript.FromPassages([.. passages]);
        return row.Transcript == TranscriptTiming.Exact ? transcript with { ExactTurns = speakers } : transcript;
    }

    private TranscriptPassage[] PassagesOfCues(IReadOnlyList<Cue> cues, string path)
    {
        bool IsChosen(Cue cue) => options.SpeakerTiers.Contains(cue.Speaker, StringComparer.OrdinalIgnoreCase);

        Cue[] chosen = options.SpeakerTiers.Count > 0 ? [.. cues.Where(IsChosen)] : [.. cues];
        if (chosen.Length == 0)
        {
            IEnumerable<string> speakers = cues.Select(cue => cue.Speaker).OfType<string>().Distinct().Take(MaxSpeakersInMessage);
            string speakerList = string.Join(", ", speakers.Select(MessageText.Quote).DefaultIfEmpty("none"));
            string cause = $"no named speaker says anything (its speakers: {speakerList})";
            throw new InputException(path, cause, "name one of those with --speaker-tier, or leave the option out");
        }

        return [.. chosen.Select(cue => new TranscriptPassage(cue.Speaker, cue.Text) { Start = cue.Start, End = cue.End })];
    }

    private void RecordTierChoice(Annotation annotation, Tier[] tiers, string path)
    {
        if (options.SpeakerTiers.Count == 0 && SpeakerTiers.DescribeChoice(annotation, tiers) is { } choice)
        {
            filesByTierChoice.TryAdd(choice, []);
            filesByTierChoice[choice].Add(path);
        }
    }

    /// <summary>What a file beside a recording turns out to be.</summary>
    private enum FileKind
    {
        /// <summary>The recording's transcript, whether or not it can be read.</summary>
        Transcript,

        /// <summary>A result that Sonant wrote, which is passed over in silence.</summary>
        Result,

        /// <summary>Something else, which is reported only if the recording has no transcript.</summary>
        Unknown,
    }
}
