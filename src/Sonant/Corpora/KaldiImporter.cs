using System.Globalization;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>A Kaldi data folder: <c>wav.scp</c>, and optionally <c>text</c>, <c>utt2spk</c> and <c>segments</c>.</summary>
internal static class KaldiImporter
{
    public static bool Matches(Folder folder) => !folder.IsPartial && folder.Find("wav", ".scp") is not null;

    public static bool IsAudioList(string path) => Path.GetFileName(path).Equals("wav.scp", StringComparison.OrdinalIgnoreCase);

    public static List<Entry> Import(Folder folder, CorpusOptions options, List<Problem> problems)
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

    private static List<Entry> Read(Folder folder, CorpusOptions options, List<Problem> problems)
    {
        var audio = new KaldiAudioList(folder.Find("wav", ".scp")!, options, problems);
        KeyedTable? segments = folder.Find("segments", "") is { } path ? new KeyedTable(path, problems) : null;
        KeyedTable listing = segments ?? audio.Table;
        if (listing.Rows.Count == 0)
        {
            throw new InputException(listing.Source, "the file is empty", "list the segments, or remove it");
        }

        var speakers = new KaldiSpeakers(folder, problems);
        TranscriptTable? transcripts = options.ReadTranscripts ? new(Path.Combine(folder.Location, "text"), problems) : null;
        List<Entry> entries = [];
        foreach ((string id, TextLine row) in listing.Rows)
        {
            if ((segments is null ? Whole(id, audio) : Segment(id, row, segments, audio, problems)) is { } utterance)
            {
                string? speaker = speakers.Of(id);
                utterance = utterance with { Speaker = speaker ?? id, RelativePath = folder.RelativePathOf(FileNameFor(id)) };
                string? scope = speaker is null ? null : folder.FullPath;
                entries.Add(new Entry(transcripts?.Of(id).AddTo(utterance) ?? utterance, folder, scope, "Kaldi"));
            }
        }

        speakers.WarnOfMissing(entries.Select(entry => entry.Utterance.Id), problems);
        transcripts?.WarnOfUnused(
            listing.Rows.ContainsKey, $"add it to {Path.GetFileName(listing.Source)}, or remove the line", problems);
        return entries;
    }

    private static Utterance? Whole(string id, KaldiAudioList audio) =>
        audio.Find(id) is { } recording ? new Utterance(id, id, recording) : null;

    private static Utterance? Segment(string id, TextLine row, KeyedTable segments, KaldiAudioList audio, List<Problem> problems)
    {
        Utterance? Skip(string cause, string fix)
        {
            problems.Add(segments.ProblemAt(row, cause, fix));
            return null;
        }

        string[] fields = row.Fields();
        if (fields.Length is not (3 or 4))
        {
            return Skip($"the line has {Wording.Count(fields.Length + 1, "field")}", "write: utterance recording start end");
        }

        if (!Fields.IsNumber(fields[1], out double start) || !Fields.IsNumber(fields[2], out double end))
        {
            string times = $"{Wording.Quote(fields[1])} and {Wording.Quote(fields[2])}";
            return Skip($"{times} are not a start and an end", "write seconds with a decimal point, such as 1.25");
        }

        if (start < 0 || (end <= start && end != -1))
        {
            return Skip($"the segment runs from {fields[1]} to {fields[2]}", "start at 0 or later, and end after that or at -1");
        }

        int channel = 0;
        if (fields.Length == 4 && !int.TryParse(fields[3], NumberStyles.None, CultureInfo.InvariantCulture, out channel))
        {
            return Skip($"{Wording.Quote(fields[3])} is not a channel", "count channels from 0, or end the line after the times");
        }

        if (!audio.Table.Rows.ContainsKey(fields[0]))
        {
            return Skip($"the recording {Wording.Quote(fields[0])} is not in wav.scp", "add it there, or remove the line");
        }

        return audio.Find(fields[0], fields.Length == 4 ? channel : null) is { } recording
            ? new Utterance(id, id, recording) { Start = start, End = end == -1 ? null : end }
            : null;
    }

    // An id may be any word, and must not lead a file that is named after it out of the output folder.
    private static string FileNameFor(string id) =>
        string.Concat(id.Select((c, i) => char.IsControl(c) || @"/\:*?""<>|".Contains(c) || (c == '.' && i == 0) ? '_' : c));
}
