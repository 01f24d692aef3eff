using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Imports recordings that have a transcript or a TextGrid beside each, and a folder for each speaker.</summary>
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
            Transcript transcript = options.ReadTranscripts ? Transcript.ReadBesideAudio(folder, stem, path) : default;
            SessionImporter? session = null;
            try
            {
                session = SessionImporter.CreateOrNull(folder, stem, path, options);
            }
            catch (InputException error) when (!options.SpeakerPerChannel && options.SpeakerTiers.Count == 0)
            {
                // The user did not ask for turns, so a bad TextGrid only leaves the recording without a transcript.
                transcript = Transcript.Missing(error.Problem);
            }
            catch (InputException error)
            {
                problems.Add(error.Problem);
                continue;
            }

            entries.Add(new ImportedUtterance(transcript.AttachTo(utterance), folder, scope) { SessionImporter = session });
        }

        if (!folder.IsPartial && options is { ReadTranscripts: true, SpeakerPerChannel: false })
        {
            problems.AddRange(TranscriptsWithoutAudio(folder).Select(MissingAudioWarning));
        }

        return entries;
    }

    public static Problem MissingAudioWarning(string transcriptPath) =>
        Problem.Warning(transcriptPath, "the transcript has no recording", "put audio of the same name beside it");

    // A .txt file can be anything, so it counts as a transcript only where some recording has no .lab file.
    private static IEnumerable<string> TranscriptsWithoutAudio(CorpusFolder folder)
    {
        HashSet<string> audioStems = [.. folder.AudioFiles.Select(CorpusFolder.StemOf)];
        bool usesTxt = audioStems.Any(stem => folder.FindFile(stem, ".lab") is null);
        return folder.Files
            .Where(path => CorpusFolder.HasExtension(path, ".lab") || (usesTxt && IsTxtTranscript(path)))
            .Where(path => !audioStems.Contains(CorpusFolder.StemOf(path)));
    }

    private static bool IsTxtTranscript(string path) =>
        CorpusFolder.HasExtension(path, ".txt") && !DocumentNamePattern().IsMatch(CorpusFolder.StemOf(path));

    // Matches the names of documents that come with a corpus, such as README and LICENSE.
    [GeneratedRegex(
        @"(^|[-_. ])(read[-_ ]?me|licen[cs]e|copying|copyright|citation|authors|credits|changelog|changes|notes|notice|info"
        + @"|metadata|speakers|lexicon|dict|dictionary|prompts|requirements|checksums|md5sums?)($|[-_. ])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DocumentNamePattern();
}
