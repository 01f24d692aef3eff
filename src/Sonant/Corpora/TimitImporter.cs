using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Recordings with TIMIT's <c>.PHN</c>, <c>.WRD</c> and <c>.TXT</c> files beside them.</summary>
internal static partial class TimitImporter
{
    private const int StandardRate = 16_000;

    /// <summary>Other corpora use these extensions in their own ways, so a recording with a <c>.lab</c> does not count.</summary>
    public static bool Matches(Folder folder) =>
        TimitSplits.HalfOf(folder) is not null
        || folder.Audio.Select(path => SentenceOf(Folder.StemOf(path))).Where(stem => folder.Find(stem, ".lab") is null)
            .Any(stem => (folder.Find(stem, ".phn") ?? folder.Find(stem, ".wrd")) is not null);

    public static List<Entry> Import(Folder folder, SpeakerFolders speakers, CorpusOptions options, List<Problem> problems)
    {
        List<Entry> entries = [];
        foreach (var copies in folder.Recordings(problems).GroupBy(file => SentenceOf(file.Stem)))
        {
            string stem = copies.Key, path = copies.MinBy(file => file.Stem.Length).Path;
            (string id, string speaker, string? scope) = Identify(folder, stem, speakers);
            var utterance = new Utterance(id, speaker, Recording.FromFile(path, options.Channel))
            {
                RelativePath = folder.RelativePathOf(stem),
            };
            try
            {
                utterance = options.ReadTranscripts ? Annotate(utterance, folder, stem, options.TimitPhoneSet) : utterance;
                entries.Add(new Entry(utterance, folder, scope, "TIMIT"));
            }
            catch (InputException error)
            {
                problems.Add(error.Problem);
            }
        }

        if (!folder.IsPartial && options.ReadTranscripts)
        {
            HashSet<string> stems = [.. folder.Audio.Select(path => SentenceOf(Folder.StemOf(path)))];
            problems.AddRange(folder.Files
                .Where(path => Folder.HasExtension(path, ".phn") && !stems.Contains(Folder.StemOf(path)))
                .Select(AudioFilesImporter.NoRecording));
        }

        return entries;
    }

    // Some copies have a RIFF file, SA1.WAV.wav, beside or in place of each SPHERE file.
    private static string SentenceOf(string stem) => Folder.HasExtension(stem, ".wav") ? stem[..^".wav".Length] : stem;

    private static (string Id, string Speaker, string? Scope) Identify(Folder folder, string stem, SpeakerFolders speakers)
    {
        Match name = SentenceName().Match(stem);
        if (!name.Success)
        {
            (string speaker, string? scope) = speakers.Of(folder, stem);
            return (stem, speaker, scope);
        }

        string root = Folder.FullPathOf(folder.Root), holder = Path.GetFileName(folder.FullPath).ToLowerInvariant();
        return name.Groups["speaker"] is { Success: true } prefix
            ? (stem, prefix.Value, root)
            : ($"{holder}_{stem.ToLowerInvariant()}", holder, root);
    }

    private static Utterance Annotate(Utterance utterance, Folder folder, string stem, int phoneSet)
    {
        List<TimitLabel> words = folder.Find(stem, ".wrd") is { } wrd ? TimitLabels.ReadWords(wrd) : [];
        List<TimitLabel> phones = folder.Find(stem, ".phn") is { } phn ? TimitLabels.ReadPhones(phn) : [];
        double lastSample = words.Concat(phones).Select(label => label.End).DefaultIfEmpty().Max();
        int rate = RateOf(utterance.Recording.Name, lastSample);

        Tier InSeconds(string name, List<TimitLabel> labels) =>
            new(name, [.. labels.Select(label => new Interval(label.Start / rate, label.End / rate, label.Text))]);

        Tier[] tiers =
        [
            InSeconds(Tier.Words, TimitLabels.WithoutOverlaps(words)),
            InSeconds(Tier.Phones, TimitLabels.Fold(phones, phoneSet, words)),
        ];
        Transcript transcript = words.Count > 0
            ? Transcript.Of(string.Join(' ', words.Select(word => word.Text))) with { File = folder.Find(stem, ".txt") }
            : Sentence(folder, stem, utterance.Recording.Name);
        return transcript.AddTo(utterance) with { Tiers = [.. tiers.Where(tier => tier.Intervals.Count > 0)] };
    }

    private static Transcript Sentence(Folder folder, string stem, string audioPath)
    {
        Transcript transcript = Transcript.Beside(folder, stem, audioPath);
        if (transcript.Text is null || folder.Find(stem, ".lab") is not null)
        {
            return transcript;
        }

        return SampleRange().Replace(transcript.Text, "") is { Length: > 0 } text
            ? transcript with { Text = text }
            : Transcript.Lacking(new Problem(folder.Find(stem, ".txt")!, "the transcript is empty", "add the sentence"));
    }

    // Whoever resampled a copy may or may not have rescaled its labels. The rate that fits them to the audio is the right one.
    private static int RateOf(string audioPath, double lastSample)
    {
        if (lastSample == 0 || HeaderOf(audioPath) is not (int ownRate, long length))
        {
            return StandardRate;
        }

        double Misfit(int rate) => Math.Abs(Math.Log(lastSample / rate * ownRate / length));
        return Misfit(ownRate) < Misfit(StandardRate) ? ownRate : StandardRate;
    }

    private static (int Rate, long Length)? HeaderOf(string audioPath)
    {
        try
        {
            return AudioProblems.Reading<(int, long)?>(audioPath, () =>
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
    private static partial Regex SentenceName();

    [GeneratedRegex(@"^[0-9]+\s+[0-9]+(\s+|$)")]
    private static partial Regex SampleRange();
}
