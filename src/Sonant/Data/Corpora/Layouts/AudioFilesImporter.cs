using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Recordings with a transcript or a TextGrid beside each, and a folder for each speaker.</summary>
internal static partial class AudioFilesImporter
{
    public static List<ImportedUtterance> Import(CorpusFolder folder, SpeakerFolders speakers, CorpusOptions options, List<Problem> problems)
    {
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
                transcript = Transcript.Missing(error.Problem);
            }
            catch (InputException error)
            {
                problems.Add(error.Problem);
                continue;
            }

            entries.Add(new ImportedUtterance(transcript.AttachTo(utterance), folder, scope, "audio files") { SessionImporter = session });
        }

        if (!folder.IsPartial && options is { ReadTranscripts: true, SpeakerPerChannel: false })
        {
            problems.AddRange(TranscriptsWithoutAudio(folder).Select(MissingAudioWarning));
        }

        return entries;
    }

    public static Problem MissingAudioWarning(string transcript) =>
        Problem.Warning(transcript, "the transcript has no recording", "put audio of the same name beside it");

    // A .txt file can be anything, so it counts only where some recording has no .lab file.
    private static IEnumerable<string> TranscriptsWithoutAudio(CorpusFolder folder)
    {
        HashSet<string> stems = [.. folder.AudioFiles.Select(CorpusFolder.StemOf)];
        bool usesTxt = stems.Any(stem => folder.FindFile(stem, ".lab") is null);
        return folder.Files
            .Where(path => CorpusFolder.HasExtension(path, ".lab")
                || (usesTxt && CorpusFolder.HasExtension(path, ".txt") && !DocumentNamePattern().IsMatch(CorpusFolder.StemOf(path))))
            .Where(path => !stems.Contains(CorpusFolder.StemOf(path)));
    }

    [GeneratedRegex(
        @"(^|[-_. ])(read[-_ ]?me|licen[cs]e|copying|copyright|citation|authors|credits|changelog|changes|notes|notice|info"
        + @"|metadata|speakers|lexicon|dict|dictionary|prompts|requirements|checksums|md5sums?)($|[-_. ])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DocumentNamePattern();
}
