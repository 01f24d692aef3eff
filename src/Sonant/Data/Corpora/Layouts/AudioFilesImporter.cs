using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Imports recordings that have a transcript in any format beside each, and a folder for each speaker.</summary>
internal static partial class AudioFilesImporter
{
    public static List<ImportedUtterance> Import(CorpusFolder folder, ImportContext context)
    {
        (CorpusOptions options, SpeakerFolders speakers, List<Problem> problems) = context;
        List<ImportedUtterance> entries = [];
        foreach ((string stem, string path) in folder.SelectRecordings(problems))
        {
            (string speaker, string? scope) = speakers.SpeakerOf(folder, stem);
            var utterance = new Utterance(stem, speaker, Recording.FromFile(path, options.Channel))
            {
                RelativePath = folder.RelativePathOf(stem),
            };
            Transcript transcript = options.ReadTranscripts ? context.Transcripts.ReadBesideAudio(folder, stem, path) : default;
            try
            {
                SessionImporter? session = FindTurns(folder, utterance, transcript, context);
                entries.Add(new ImportedUtterance(transcript.AttachTo(utterance), folder, scope) { SessionImporter = session });
            }
            catch (InputException error)
            {
                problems.Add(error.Problem);
            }
        }

        if (!folder.IsPartial && options is { ReadTranscripts: true, SpeakerPerChannel: false })
        {
            problems.AddRange(TranscriptsWithoutAudio(folder).Select(MissingAudioWarning));
        }

        return entries;
    }

    public static Problem MissingAudioWarning(string transcriptPath) =>
        Problem.Warning(transcriptPath, "the transcript has no recording", "put audio of the same name beside it");

    // If the user asked for turns, a bad file of turns is an error. Otherwise it only leaves the recording without a transcript.
    private static SessionImporter? FindTurns(CorpusFolder folder, Utterance whole, Transcript transcript, ImportContext context)
    {
        CorpusOptions options = context.Options;
        bool hasChannelFiles = options.SpeakerPerChannel && transcript.ExactTurns is null
            && TranscriptFiles.Beside(folder, $"{whole.Id}-1", whole.Recording.Name, options).Any();
        if (hasChannelFiles || !options.ReadTextGrids)
        {
            return SessionImporter.FromChannels(folder, whole.Id, whole.Recording, context);
        }

        bool asksForTurns = options.SpeakerPerChannel || options.SpeakerTiers.Count > 0;
        if (asksForTurns && transcript is { Problem: { } problem, FilePath: { } path } && TranscriptFiles.IsTiered(path))
        {
            throw new InputException(problem);
        }

        return SessionImporter.FromTranscript(transcript, whole.Recording, options)
            ?? SessionImporter.FromChannels(folder, whole.Id, whole.Recording, context);
    }

    // A .txt file can be anything, so it counts as a transcript only where some recording has no .lab file.
    private static IEnumerable<string> TranscriptsWithoutAudio(CorpusFolder folder)
    {
        HashSet<string> audioStems = [.. folder.AudioFiles.Select(CorpusFolder.StemOf)];
        bool usesTxt = audioStems.Any(stem => folder.FindFile(stem, ".lab") is null);
        return folder.Files
            .Where(path => CorpusFolder.HasExtension(path, ".lab") || (usesTxt && IsTxtTranscript(path)))
            .Where(path => !audioStems.Contains(CorpusFolder.StemOf(path)))
            .Where(path => !audioStems.Contains(RecordingStemOf(path)));
    }

    private static string RecordingStemOf(string transcriptPath) =>
        CorpusFolder.NormalizeToNfc(TranscriptFiles.RecordingNameOf(Path.GetFileName(transcriptPath)));

    private static bool IsTxtTranscript(string path) =>
        CorpusFolder.HasExtension(path, ".txt") && !DocumentNamePattern().IsMatch(CorpusFolder.StemOf(path));

    // Matches the names of documents that come with a corpus, such as README and LICENSE.
    [GeneratedRegex(
        @"(^|[-_. ])(read[-_ ]?me|licen[cs]e|copying|copyright|citation|authors|credits|changelog|changes|notes|notice|info"
        + @"|metadata|speakers|lexicon|dict|dictionary|prompts|requirements|checksums|md5sums?)($|[-_. ])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DocumentNamePattern();
}
