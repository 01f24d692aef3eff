using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>
/// Imports a LibriSpeech chapter: recordings named SPEAKER-CHAPTER-NUMBER, with their text in SPEAKER-CHAPTER.trans.txt.
/// </summary>
internal static class LibriSpeechImporter
{
    public static bool Matches(CorpusFolder folder) =>
        folder.AudioFiles.Any(path => FindTranscriptFile(folder, CorpusFolder.StemOf(path)) is not null);

    public static List<ImportedUtterance> Import(CorpusFolder folder, ImportContext context)
    {
        CorpusOptions options = context.Options;
        List<Problem> problems = context.Problems;
        Dictionary<string, TranscriptTable> tablesByPath = [];

        // A speaker's number means one person throughout the input, whichever chapter folder it appears in.
        string speakerScope = CorpusFolder.FullPathOf(folder.Root);
        List<ImportedUtterance> entries = [];
        foreach ((string id, string path) in folder.SelectRecordings(problems))
        {
            Transcript transcript = options.ReadTranscripts ? ReadTranscript(id, path) : default;
            string speaker = id.Split('-')[0];
            var utterance = new Utterance(id, speaker, Recording.FromFile(path, options.Channel))
            {
                RelativePath = folder.RelativePathOf(id),
            };
            entries.Add(new ImportedUtterance(transcript.AttachTo(utterance), folder, speakerScope));
        }

        if (!folder.IsPartial)
        {
            HashSet<string> ids = [.. entries.Select(entry => entry.Utterance.Id)];
            foreach (TranscriptTable table in tablesByPath.Values)
            {
                table.WarnOfUnused(ids.Contains, "put the audio in this folder, or remove the line", problems);
            }
        }

        return entries;

        Transcript ReadTranscript(string id, string audioPath)
        {
            if (FindTranscriptFile(folder, id) is not { } tablePath)
            {
                return context.Transcripts.ReadBesideAudio(folder, id, audioPath);
            }

            if (!tablesByPath.TryGetValue(tablePath, out TranscriptTable? table))
            {
                table = new TranscriptTable(tablePath, problems, options.Encoding);
                tablesByPath[tablePath] = table;
            }

            return table.TranscriptOf(id);
        }
    }

    private static string? FindTranscriptFile(CorpusFolder folder, string id)
    {
        int lastDash = id.LastIndexOf('-');
        if (lastDash <= 0)
        {
            return null;
        }

        string chapter = id[..lastDash];
        return folder.FindFile($"{chapter}.trans", ".txt") ?? folder.FindFile($"{chapter}.TRANS", ".txt");
    }
}
