using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>A LibriSpeech chapter: recordings named SPEAKER-CHAPTER-NUMBER, with text in SPEAKER-CHAPTER.trans.txt.</summary>
internal static class LibriSpeechImporter
{
    public static bool Matches(CorpusFolder folder) => folder.AudioFiles.Any(path => FindTranscriptFile(folder, CorpusFolder.StemOf(path)) is not null);

    public static List<ImportedUtterance> Import(CorpusFolder folder, CorpusOptions options, List<Problem> problems)
    {
        List<ImportedUtterance> entries = [];
        Dictionary<string, TranscriptTable> tables = [];
        foreach ((string stem, string path) in folder.SelectRecordings(problems))
        {
            string? tablePath = options.ReadTranscripts ? FindTranscriptFile(folder, stem) : null;
            if (tablePath is not null && !tables.ContainsKey(tablePath))
            {
                tables[tablePath] = new TranscriptTable(tablePath, problems);
            }

            Transcript transcript = tablePath is not null ? tables[tablePath].TranscriptOf(stem)
                : options.ReadTranscripts ? Transcript.ReadBesideAudio(folder, stem, path)
                : default;
            var utterance = new Utterance(stem, stem.Split('-')[0], Recording.FromFile(path, options.Channel))
            {
                RelativePath = folder.RelativePathOf(stem),
            };
            entries.Add(new ImportedUtterance(transcript.AttachTo(utterance), folder, CorpusFolder.FullPathOf(folder.Root), "LibriSpeech"));
        }

        HashSet<string> ids = [.. entries.Select(entry => entry.Utterance.Id)];
        foreach (TranscriptTable table in tables.Values.Where(_ => !folder.IsPartial))
        {
            table.WarnOfUnused(ids.Contains, "put the audio in this folder, or remove the line", problems);
        }

        return entries;
    }

    private static string? FindTranscriptFile(CorpusFolder folder, string id) =>
        id.LastIndexOf('-') is > 0 and var dash
            ? folder.FindFile($"{id[..dash]}.trans", ".txt") ?? folder.FindFile($"{id[..dash]}.TRANS", ".txt")
            : null;
}
