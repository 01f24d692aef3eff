using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Recordings with a transcript or a TextGrid beside each, and a folder for each speaker.</summary>
internal static partial class AudioFilesImporter
{
    public static List<Entry> Import(Folder folder, SpeakerFolders speakers, CorpusOptions options, List<Problem> problems)
    {
        List<Entry> entries = [];
        foreach ((string stem, string path) in folder.Recordings(problems))
        {
            (string speaker, string? scope) = speakers.Of(folder, stem);
            var utterance = new Utterance(stem, speaker, Recording.FromFile(path, options.Channel))
            {
                RelativePath = folder.RelativePathOf(stem),
            };
            Transcript transcript = options.ReadTranscripts ? Transcript.Beside(folder, stem, path) : default;
            SessionImporter? session = null;
            try
            {
                session = SessionImporter.For(folder, stem, path, options);
            }
            catch (InputException error) when (!options.SpeakerPerChannel && options.SpeakerTiers.Count == 0)
            {
                transcript = Transcript.Lacking(error.Problem);
            }
            catch (InputException error)
            {
                problems.Add(error.Problem);
                continue;
            }

            entries.Add(new Entry(transcript.AddTo(utterance), folder, scope, "audio files") { Session = session });
        }

        if (!folder.IsPartial && options is { ReadTranscripts: true, SpeakerPerChannel: false })
        {
            problems.AddRange(TranscriptsWithoutAudio(folder).Select(NoRecording));
        }

        return entries;
    }

    public static Problem NoRecording(string transcript) =>
        Problem.Warning(transcript, "the transcript has no recording", "put audio of the same name beside it");

    // A .txt file can be anything, so it counts only where some recording has no .lab file.
    private static IEnumerable<string> TranscriptsWithoutAudio(Folder folder)
    {
        HashSet<string> stems = [.. folder.Audio.Select(Folder.StemOf)];
        bool usesTxt = stems.Any(stem => folder.Find(stem, ".lab") is null);
        return folder.Files
            .Where(path => Folder.HasExtension(path, ".lab")
                || (usesTxt && Folder.HasExtension(path, ".txt") && !DocumentName().IsMatch(Folder.StemOf(path))))
            .Where(path => !stems.Contains(Folder.StemOf(path)));
    }

    [GeneratedRegex(
        @"(^|[-_. ])(read[-_ ]?me|licen[cs]e|copying|copyright|citation|authors|credits|changelog|changes|notes|notice|info"
        + @"|metadata|speakers|lexicon|dict|dictionary|prompts|requirements|checksums|md5sums?)($|[-_. ])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DocumentName();
}
