using System.Globalization;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>A Kaldi data folder: <c>wav.scp</c>, and optionally <c>text</c>, <c>utt2spk</c> and <c>segments</c>.</summary>
internal static class KaldiImporter
{
    public static bool Matches(CorpusFolder folder) => !folder.IsPartial && folder.FindFile("wav", ".scp") is not null;

    public static bool IsWavScp(string path) => Path.GetFileName(path).Equals("wav.scp", StringComparison.OrdinalIgnoreCase);

    public static List<ImportedUtterance> Import(CorpusFolder folder, CorpusOptions options, List<Problem> problems)
    {
        try
        {
            return Read(folder, options, problems);
        }
        catch (InputException error)
        {
            problems.Add(error.Problem);
            return [];
        }
    }

    private static List<ImportedUtterance> Read(CorpusFolder folder, CorpusOptions options, List<Problem> problems)
    {
        var audio = new KaldiWavScp(folder.FindFile("wav", ".scp")!, options, problems);
        KeyedTable? segments = folder.FindFile("segments", "") is { } path ? new KeyedTable(path, problems) : null;
        KeyedTable listing = segments ?? audio.Table;
        if (listing.Rows.Count == 0)
        {
            throw new InputException(listing.FilePath, "the file is empty", "list the segments, or remove it");
        }

        var speakers = new KaldiSpeakers(folder, problems);
        TranscriptTable? transcripts = options.ReadTranscripts ? new(Path.Combine(folder.DisplayPath, "text"), problems) : null;
        List<ImportedUtterance> entries = [];
        foreach ((string id, TextLine row) in listing.Rows)
        {
            if ((segments is null ? WholeRecordingUtterance(id, audio) : ParseSegment(id, row, segments, audio, problems)) is { } utterance)
            {
                string? speaker = speakers.SpeakerOf(id);
                utterance = utterance with { Speaker = speaker ?? id, RelativePath = folder.RelativePathOf(FileNameFor(id)) };
                string? scope = speaker is null ? null : folder.FullPath;
                entries.Add(new ImportedUtterance(transcripts?.TranscriptOf(id).AttachTo(utterance) ?? utterance, folder, scope, "Kaldi"));
            }
        }

        speakers.WarnOfMissing(entries.Select(entry => entry.Utterance.Id), problems);
        transcripts?.WarnOfUnused(
            listing.Rows.ContainsKey, $"add it to {Path.GetFileName(listing.FilePath)}, or remove the line", problems);
        return entries;
    }

    private static Utterance? WholeRecordingUtterance(string id, KaldiWavScp audio) =>
        audio.Find(id) is { } recording ? new Utterance(id, id, recording) : null;

    private static Utterance? ParseSegment(string id, TextLine row, KeyedTable segments, KaldiWavScp audio, List<Problem> problems)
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

        if (!AnnotationFields.TryParseNumber(fields[1], out double start) || !AnnotationFields.TryParseNumber(fields[2], out double end))
        {
            string times = $"{MessageText.Quote(fields[1])} and {MessageText.Quote(fields[2])}";
            return Skip($"{times} are not a start and an end", "write seconds with a decimal point, such as 1.25");
        }

        if (start < 0 || (end <= start && end != -1))
        {
            return Skip($"the segment runs from {fields[1]} to {fields[2]}", "start at 0 or later, and end after that or at -1");
        }

        int channel = 0;
        if (fields.Length == 4 && !int.TryParse(fields[3], NumberStyles.None, CultureInfo.InvariantCulture, out channel))
        {
            return Skip($"{MessageText.Quote(fields[3])} is not a channel", "count channels from 0, or end the line after the times");
        }

        if (!audio.Table.Rows.ContainsKey(fields[0]))
        {
            return Skip($"the recording {MessageText.Quote(fields[0])} is not in wav.scp", "add it there, or remove the line");
        }

        return audio.Find(fields[0], fields.Length == 4 ? channel : null) is { } recording
            ? new Utterance(id, id, recording) { Start = start, End = end == -1 ? null : end }
            : null;
    }

    // An id may be any word, and must not lead a file that is named after it out of the output folder.
    private static string FileNameFor(string id) =>
        string.Concat(id.Select((c, i) => char.IsControl(c) || @"/\:*?""<>|".Contains(c) || (c == '.' && i == 0) ? '_' : c));
}
