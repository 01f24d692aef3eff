using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Recordings with TIMIT's <c>.PHN</c>, <c>.WRD</c> and <c>.TXT</c> files beside them.</summary>
internal static partial class TimitImporter
{
    private const int StandardSampleRate = 16_000;

    /// <summary>Other corpora use these extensions in their own ways, so a recording with a <c>.lab</c> does not count.</summary>
    public static bool Matches(CorpusFolder folder) =>
        TimitSplits.TrainOrTestOf(folder) is not null
        || folder.AudioFiles.Select(path => SentenceIdOf(CorpusFolder.StemOf(path))).Where(stem => folder.FindFile(stem, ".lab") is null)
            .Any(stem => (folder.FindFile(stem, ".phn") ?? folder.FindFile(stem, ".wrd")) is not null);

    public static List<ImportedUtterance> Import(CorpusFolder folder, SpeakerFolders speakers, CorpusOptions options, List<Problem> problems)
    {
        List<ImportedUtterance> entries = [];
        foreach (var copies in folder.SelectRecordings(problems).GroupBy(file => SentenceIdOf(file.Stem)))
        {
            string stem = copies.Key, path = copies.MinBy(file => file.Stem.Length).Path;
            (string id, string speaker, string? scope) = IdentifyUtterance(folder, stem, speakers);
            var utterance = new Utterance(id, speaker, Recording.FromFile(path, options.Channel))
            {
                RelativePath = folder.RelativePathOf(stem),
            };
            try
            {
                utterance = options.ReadTranscripts ? AddAnnotations(utterance, folder, stem, options.TimitPhoneSet) : utterance;
                entries.Add(new ImportedUtterance(utterance, folder, scope, "TIMIT"));
            }
            catch (InputException error)
            {
                problems.Add(error.Problem);
            }
        }

        if (!folder.IsPartial && options.ReadTranscripts)
        {
            HashSet<string> stems = [.. folder.AudioFiles.Select(path => SentenceIdOf(CorpusFolder.StemOf(path)))];
            problems.AddRange(folder.Files
                .Where(path => CorpusFolder.HasExtension(path, ".phn") && !stems.Contains(CorpusFolder.StemOf(path)))
                .Select(AudioFilesImporter.MissingAudioWarning));
        }

        return entries;
    }

    // Some copies have a RIFF file, SA1.WAV.wav, beside or in place of each SPHERE file.
    private static string SentenceIdOf(string stem) => CorpusFolder.HasExtension(stem, ".wav") ? stem[..^".wav".Length] : stem;

    private static (string Id, string Speaker, string? Scope) IdentifyUtterance(CorpusFolder folder, string stem, SpeakerFolders speakers)
    {
        Match name = SentenceNamePattern().Match(stem);
        if (!name.Success)
        {
            (string speaker, string? scope) = speakers.SpeakerOf(folder, stem);
            return (stem, speaker, scope);
        }

        string root = CorpusFolder.FullPathOf(folder.Root), holder = Path.GetFileName(folder.FullPath).ToLowerInvariant();
        return name.Groups["speaker"] is { Success: true } prefix
            ? (stem, prefix.Value, root)
            : ($"{holder}_{stem.ToLowerInvariant()}", holder, root);
    }

    private static Utterance AddAnnotations(Utterance utterance, CorpusFolder folder, string stem, int phoneSet)
    {
        List<TimitLabel> words = folder.FindFile(stem, ".wrd") is { } wrd ? TimitLabels.ReadWords(wrd) : [];
        List<TimitLabel> phones = folder.FindFile(stem, ".phn") is { } phn ? TimitLabels.ReadPhones(phn) : [];
        double lastSample = words.Concat(phones).Select(label => label.End).DefaultIfEmpty().Max();
        int rate = InferLabelSampleRate(utterance.Recording.Name, lastSample);

        Tier InSeconds(string name, List<TimitLabel> labels) =>
            new(name, [.. labels.Select(label => new Interval(label.Start / rate, label.End / rate, label.Text))]);

        Tier[] tiers =
        [
            InSeconds(Tier.Words, TimitLabels.WithoutOverlaps(words)),
            InSeconds(Tier.Phones, TimitLabels.Fold(phones, phoneSet, words)),
        ];
        Transcript transcript = words.Count > 0
            ? Transcript.FromText(string.Join(' ', words.Select(word => word.Text))) with { FilePath = folder.FindFile(stem, ".txt") }
            : ReadSentenceTranscript(folder, stem, utterance.Recording.Name);
        return transcript.AttachTo(utterance) with { Tiers = [.. tiers.Where(tier => tier.Intervals.Count > 0)] };
    }

    private static Transcript ReadSentenceTranscript(CorpusFolder folder, string stem, string audioPath)
    {
        Transcript transcript = Transcript.ReadBesideAudio(folder, stem, audioPath);
        if (transcript.Text is null || folder.FindFile(stem, ".lab") is not null)
        {
            return transcript;
        }

        return SampleRangePattern().Replace(transcript.Text, "") is { Length: > 0 } text
            ? transcript with { Text = text }
            : Transcript.Missing(new Problem(folder.FindFile(stem, ".txt")!, "the transcript is empty", "add the sentence"));
    }

    // Whoever resampled a copy may or may not have rescaled its labels. The rate that fits them to the audio is the right one.
    private static int InferLabelSampleRate(string audioPath, double lastSample)
    {
        if (lastSample == 0 || ReadAudioHeader(audioPath) is not (int ownRate, long length))
        {
            return StandardSampleRate;
        }

        double Misfit(int rate) => Math.Abs(Math.Log(lastSample / rate * ownRate / length));
        return Misfit(ownRate) < Misfit(StandardSampleRate) ? ownRate : StandardSampleRate;
    }

    private static (int Rate, long Length)? ReadAudioHeader(string audioPath)
    {
        try
        {
            return AudioProblems.TranslateIOErrors<(int, long)?>(audioPath, () =>
            {
                using Stream stream = InputFile.Open(audioPath);
                using IAudioDecoder? decoder = AudioFormats.OpenManaged(stream, audioPath, preferredRate: null);
                return decoder is { Length: { } length } ? (decoder.SampleRate, length) : null;
            });
        }
        catch (InputException)
        {
            // Whatever reads the audio will report it.
            return null;
        }
    }

    [GeneratedRegex(
        "^((?<speaker>[fm][a-z]{3}[0-9])[-_])?s[aix][0-9]+$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SentenceNamePattern();

    [GeneratedRegex(@"^[0-9]+\s+[0-9]+(\s+|$)")]
    private static partial Regex SampleRangePattern();
}
