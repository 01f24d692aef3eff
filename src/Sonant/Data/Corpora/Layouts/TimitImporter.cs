using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Imports recordings that have TIMIT's <c>.PHN</c>, <c>.WRD</c> and <c>.TXT</c> files beside them.</summary>
internal static partial class TimitImporter
{
    private const int StandardSampleRate = 16_000;

    /// <summary>Whether the folder is a speaker's in TIMIT's tree, or has a recording with TIMIT's label files.</summary>
    public static bool Matches(CorpusFolder folder) =>
        TimitSplits.TrainOrTestOf(folder) is not null || SentenceIdsOf(folder).Any(stem => HasTimitLabels(folder, stem));

    public static List<ImportedUtterance> Import(CorpusFolder folder, ImportContext context)
    {
        (CorpusOptions options, SpeakerFolders speakers, List<Problem> problems) = context;
        List<ImportedUtterance> entries = [];
        foreach (var copies in folder.SelectRecordings(problems).GroupBy(file => SentenceIdOf(file.Stem)))
        {
            // Of SA1.WAV and SA1.WAV.wav, the original is taken.
            string stem = copies.Key;
            string path = copies.MinBy(file => file.Stem.Length).Path;
            (string id, string speaker, string? scope) = IdentifyUtterance(folder, stem, speakers);
            var utterance = new Utterance(id, speaker, Recording.FromFile(path, options.Channel))
            {
                RelativePath = folder.RelativePathOf(stem),
            };
            try
            {
                if (options.ReadTranscripts)
                {
                    utterance = AddAnnotations(utterance, folder, stem, context);
                }

                entries.Add(new ImportedUtterance(utterance, folder, scope));
            }
            catch (InputException error)
            {
                problems.Add(error.Problem);
            }
        }

        if (!folder.IsPartial && options.ReadTranscripts)
        {
            problems.AddRange(PhoneFilesWithoutAudio(folder).Select(AudioFilesImporter.MissingAudioWarning));
        }

        return entries;
    }

    // Other corpora use .phn and .wrd in their own ways, so a recording that also has a .lab file does not count.
    private static bool HasTimitLabels(CorpusFolder folder, string stem) =>
        folder.FindFile(stem, ".lab") is null && (folder.FindFile(stem, ".phn") ?? folder.FindFile(stem, ".wrd")) is not null;

    // Some copies of TIMIT have a RIFF file, SA1.WAV.wav, beside or in place of each SPHERE file.
    private static string SentenceIdOf(string stem) => CorpusFolder.HasExtension(stem, ".wav") ? stem[..^".wav".Length] : stem;

    private static IEnumerable<string> SentenceIdsOf(CorpusFolder folder) =>
        folder.AudioFiles.Select(path => SentenceIdOf(CorpusFolder.StemOf(path)));

    private static IEnumerable<string> PhoneFilesWithoutAudio(CorpusFolder folder)
    {
        HashSet<string> stems = [.. SentenceIdsOf(folder)];
        return folder.Files.Where(path => CorpusFolder.HasExtension(path, ".phn") && !stems.Contains(CorpusFolder.StemOf(path)));
    }

    // FCJF0/SA1 has the id fcjf0_sa1. A stem that already starts with its speaker, or that is not TIMIT's, is itself the id.
    private static (string Id, string Speaker, string? Scope) IdentifyUtterance(
        CorpusFolder folder, string stem, SpeakerFolders speakers)
    {
        Match sentenceName = SentenceNamePattern().Match(stem);
        if (!sentenceName.Success)
        {
            (string speaker, string? scope) = speakers.SpeakerOf(folder, stem);
            return (stem, speaker, scope);
        }

        string root = CorpusFolder.FullPathOf(folder.Root);
        if (sentenceName.Groups["speaker"] is { Success: true } speakerPrefix)
        {
            return (stem, speakerPrefix.Value, root);
        }

        string folderName = Path.GetFileName(folder.FullPath).ToLowerInvariant();
        return ($"{folderName}_{stem.ToLowerInvariant()}", folderName, root);
    }

    // Adds the word and phone tiers, and a transcript: the words of the .WRD file, or else the sentence of the .TXT file.
    private static Utterance AddAnnotations(Utterance utterance, CorpusFolder folder, string stem, ImportContext context)
    {
        List<TimitLabel> words = folder.FindFile(stem, ".wrd") is { } wordPath ? TimitLabels.ReadWords(wordPath) : [];
        List<TimitLabel> phones = folder.FindFile(stem, ".phn") is { } phonePath ? TimitLabels.ReadPhones(phonePath) : [];
        double lastSample = words.Concat(phones).Select(label => label.End).DefaultIfEmpty().Max();
        int sampleRate = InferLabelSampleRate(utterance.Recording.Name, lastSample);
        Tier[] tiers =
        [
            ToTier(Tier.Words, TimitLabels.WithoutOverlaps(words), sampleRate),
            ToTier(Tier.Phones, TimitLabels.Fold(phones, context.Options.TimitPhoneSet, words), sampleRate),
        ];

        string wordText = string.Join(' ', words.Select(word => word.Text));
        Transcript transcript = words.Count > 0
            ? Transcript.FromText(wordText) with { FilePath = folder.FindFile(stem, ".txt") }
            : ReadSentenceTranscript(folder, stem, utterance.Recording.Name, context.Transcripts);
        return transcript.AttachTo(utterance) with { Tiers = [.. tiers.Where(tier => tier.Intervals.Count > 0)] };
    }

    private static Tier ToTier(string name, List<TimitLabel> labels, int sampleRate) =>
        new(name, [.. labels.Select(label => new Interval(label.Start / sampleRate, label.End / sampleRate, label.Text))]);

    // TIMIT's .TXT file has the first and last sample before the sentence. Any other file is taken as it is.
    private static Transcript ReadSentenceTranscript(CorpusFolder folder, string stem, string audioPath, TranscriptReader reader)
    {
        Transcript transcript = reader.ReadBesideAudio(folder, stem, audioPath);
        if (transcript.Text is null || transcript.FilePath != folder.FindFile(stem, ".txt"))
        {
            return transcript;
        }

        string sentence = SampleRangePattern().Replace(transcript.Text, "");
        if (sentence.Length == 0)
        {
            return Transcript.Missing(new Problem(folder.FindFile(stem, ".txt")!, "the transcript is empty", "add the sentence"));
        }

        return transcript with { Text = sentence };
    }

    // The labels of a resampled copy may count samples at the new rate, or still at 16 kHz. The right rate is the one at which
    // the last label ends nearer to the end of the audio.
    private static int InferLabelSampleRate(string audioPath, double lastSample)
    {
        if (lastSample == 0 || ReadAudioHeader(audioPath) is not (int audioRate, long sampleCount))
        {
            return StandardSampleRate;
        }

        double LogDurationMismatch(int labelRate) => Math.Abs(Math.Log(lastSample / labelRate * audioRate / sampleCount));

        return LogDurationMismatch(audioRate) < LogDurationMismatch(StandardSampleRate) ? audioRate : StandardSampleRate;
    }

    // Gives the sample rate in hertz and the length in samples, or null if the header does not tell them.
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
            // The fault is reported when the audio is decoded.
            return null;
        }
    }

    // Matches SA1, SI1027 or SX37, perhaps after a speaker such as FCJF0_.
    [GeneratedRegex(
        "^((?<speaker>[fm][a-z]{3}[0-9])[-_])?s[aix][0-9]+$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SentenceNamePattern();

    [GeneratedRegex(@"^[0-9]+\s+[0-9]+(\s+|$)")]
    private static partial Regex SampleRangePattern();
}
