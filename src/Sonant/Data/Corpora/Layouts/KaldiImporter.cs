using System.Globalization;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>
/// Imports a Kaldi data folder: <c>wav.scp</c>, and optionally <c>text</c>, <c>utt2spk</c> and <c>segments</c>.
/// </summary>
internal static class KaldiImporter
{
    // In a segments file, this end time means the end of the recording.
    private const double EndOfRecording = -1;

    public static bool Matches(CorpusFolder folder) => !folder.IsPartial && folder.FindFile("wav", ".scp") is not null;

    public static bool IsWavScp(string path) => Path.GetFileName(path).Equals("wav.scp", StringComparison.OrdinalIgnoreCase);

    public static List<ImportedUtterance> Import(CorpusFolder folder, ImportContext context)
    {
        try
        {
            return Read(folder, context.Options, context.Problems);
        }
        catch (InputException error)
        {
            context.Problems.Add(error.Problem);
            return [];
        }
    }

    private static List<ImportedUtterance> Read(CorpusFolder folder, CorpusOptions options, List<Problem> problems)
    {
        var audio = new KaldiWavScp(folder.FindFile("wav", ".scp")!, options, problems)
        {
            ChannelTablePath = folder.FindFile("reco2file_and_channel", ""),
        };
        KeyedTable? segments = folder.FindFile("segments", "") is { } path ? new KeyedTable(path, problems) : null;

        // Without a segments file, each recording is one utterance.
        KeyedTable utteranceList = segments ?? audio.Table;
        if (utteranceList.Rows.Count == 0)
        {
            throw new InputException(utteranceList.FilePath, "the file is empty", "list the segments, or remove it");
        }

        var speakers = new KaldiSpeakers(folder, problems);
        string textPath = Path.Combine(folder.DisplayPath, "text");
        TranscriptTable? transcripts = options.ReadTranscripts ? new(textPath, problems, options.Encoding) : null;
        List<ImportedUtterance> entries = [];
        foreach ((string id, TextLine row) in utteranceList.Rows)
        {
            Utterance? utterance = segments is null
                ? WholeRecordingUtterance(id, audio)
                : ParseSegment(id, row, segments, audio, problems);
            if (utterance is null)
            {
                continue;
            }

            string? speaker = speakers.SpeakerOf(id);
            string? speakerScope = speaker is null ? null : folder.FullPath;
            Transcript transcript = transcripts?.TranscriptOf(id) ?? default;
            utterance = utterance with { Speaker = speaker ?? id, RelativePath = folder.RelativePathOf(FileNameFor(id)) };
            entries.Add(new ImportedUtterance(transcript.AttachTo(utterance), folder, speakerScope));
        }

        speakers.WarnOfMissing(entries.Select(entry => entry.Utterance.Id), problems);
        string fix = $"add it to {Path.GetFileName(utteranceList.FilePath)}, or remove the line";
        transcripts?.WarnOfUnused(utteranceList.Rows.ContainsKey, fix, problems);
        return entries;
    }

    private static Utterance? WholeRecordingUtterance(string id, KaldiWavScp audio) =>
        audio.Find(id) is { } recording ? new Utterance(id, id, recording) : null;

    // Parses "recording start end [channel]", with times in seconds. A faulty line adds a problem and gives null.
    private static Utterance? ParseSegment(
        string id, TextLine row, KeyedTable segments, KaldiWavScp audio, List<Problem> problems)
    {
        Utterance? Skip(string cause, string fix)
        {
            problems.Add(segments.ProblemAt(row, cause, fix));
            return null;
        }

        string[] fields = row.SplitFields();
        if (fields.Length is not (3 or 4))
        {
            return Skip($"the line has {MessageText.Count(fields.Length + 1, "field")}", "write: utterance recording start end");
        }

        if (!AnnotationFields.TryParseNumber(fields[1], out double start)
            || !AnnotationFields.TryParseNumber(fields[2], out double end))
        {
            string times = $"{MessageText.Quote(fields[1])} and {MessageText.Quote(fields[2])}";
            return Skip($"{times} are not a start and an end", "write seconds with a decimal point, such as 1.25");
        }

        if (start < 0 || (end <= start && end != EndOfRecording))
        {
            return Skip($"the segment runs from {fields[1]} to {fields[2]}", "start at 0 or later, and end after that or at -1");
        }

        int channel = 0;
        if (fields.Length == 4 && !int.TryParse(fields[3], NumberStyles.None, CultureInfo.InvariantCulture, out channel))
        {
            string cause = $"{MessageText.Quote(fields[3])} is not a channel";
            return Skip(cause, "count channels from 0, or end the line after the times");
        }

        if (!audio.Table.Rows.ContainsKey(fields[0]))
        {
            return Skip($"the recording {MessageText.Quote(fields[0])} is not in wav.scp", "add it there, or remove the line");
        }

        return audio.Find(fields[0], fields.Length == 4 ? channel : null) is { } recording
            ? new Utterance(id, id, recording) { Start = start, End = end == EndOfRecording ? null : end }
            : null;
    }

    // An id may be any word, but a file that is named after it must be valid on any system and stay inside the output folder.
    internal static string FileNameFor(string id)
    {
        static bool IsUnsafe(char character, int position) =>
            char.IsControl(character) || @"/\:*?""<>|".Contains(character) || (character == '.' && position == 0);

        return string.Concat(id.Select((character, position) => IsUnsafe(character, position) ? '_' : character));
    }
}
