using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>A LibriSpeech chapter: recordings named SPEAKER-CHAPTER-NUMBER, with text in SPEAKER-CHAPTER.trans.txt.</summary>
internal static class LibriSpeechImporter
{
    public static bool Matches(Folder folder) => folder.Audio.Any(path => TableOf(folder, Folder.StemOf(path)) is not null);

    public static List<Entry> Import(Folder folder, CorpusOptions options, List<Problem> problems)
    {
        List<Entry> entries = [];
        Dictionary<string, TranscriptTable> tables = [];
        foreach ((string stem, string path) in folder.Recordings(problems))
        {
            string? tablePath = options.ReadTranscripts ? TableOf(folder, stem) : null;
            if (tablePath is not null && !tables.ContainsKey(tablePath))
            {
                tables[tablePath] = new TranscriptTable(tablePath, problems);
            }

            Transcript transcript = tablePath is not null ? tables[tablePath].Of(stem)
                : options.ReadTranscripts ? Transcript.Beside(folder, stem, path)
                : default;
            var utterance = new Utterance(stem, stem.Split('-')[0], Recording.FromFile(path, options.Channel))
            {
                RelativePath = folder.RelativePathOf(stem),
            };
            entries.Add(new Entry(transcript.AddTo(utterance), folder, Folder.FullPathOf(folder.Root), "LibriSpeech"));
        }

        HashSet<string> ids = [.. entries.Select(entry => entry.Utterance.Id)];
        foreach (TranscriptTable table in tables.Values.Where(_ => !folder.IsPartial))
        {
            table.WarnOfUnused(ids.Contains, "put the audio in this folder, or remove the line", problems);
        }

        return entries;
    }

    private static string? TableOf(Folder folder, string id) =>
        id.LastIndexOf('-') is > 0 and var dash
            ? folder.Find($"{id[..dash]}.trans", ".txt") ?? folder.Find($"{id[..dash]}.TRANS", ".txt")
            : null;
}
