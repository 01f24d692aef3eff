using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>A long WAV file that is made of utterances end to end, for testing the alignment of long recordings.</summary>
internal sealed class JoinedRecording
{
    private const int SampleRate = 16000;

    // A word is correct when both of its ends are within 50 ms of the reference. The addend allows for rounding errors.
    private const double ToleranceSeconds = 0.05 + 1e-9;

    private readonly string wavPath;
    private readonly List<Segment> segments = [];

    /// <summary>Writes the file, repeating the utterances until it lasts at least <paramref name="minSeconds"/>.</summary>
    public JoinedRecording(IReadOnlyList<Utterance> utterances, double minSeconds, string wavPath)
    {
        this.wavPath = wavPath;
        List<float> samples = [];
        for (int i = 0; samples.Count < minSeconds * SampleRate; i++)
        {
            Utterance utterance = utterances[i % utterances.Count];
            double start = (double)samples.Count / SampleRate;
            samples.AddRange(utterance.Recording.Read(SampleRate).Samples.Span);
            segments.Add(new Segment(utterance, start, End: (double)samples.Count / SampleRate));
        }

        using FileStream file = File.Create(wavPath);
        WavWriter.Write(file, new Waveform(samples.ToArray(), SampleRate));
    }

    /// <summary>Aligns the recording to an edited transcript with the bundled model, and scores the result.</summary>
    /// <param name="referenceById">The alignment that each utterance gets on its own.</param>
    /// <param name="editSentence">Given an utterance's position and text, returns what the transcript has in its place.</param>
    public JoinedAlignmentScore AlignAndScore(
        IReadOnlyDictionary<string, Annotation> referenceById, Func<int, string, string> editSentence)
    {
        string[] sentences = [.. segments.Select((segment, index) => editSentence(index, segment.Utterance.Text!))];
        File.WriteAllLines(Path.ChangeExtension(wavPath, ".txt"), sentences);
        string alignmentPath = Path.ChangeExtension(wavPath, ".json");
        JobCost cost = RunSonant("align", wavPath, "-o", alignmentPath);
        Annotation aligned = AnnotationFile.Load(alignmentPath)[0];

        Segment[] transcribed = [.. segments.Where(IsTranscribed)];
        Segment[] untranscribed = [.. segments.Where((segment, index) => !IsTranscribed(segment, index))];
        IEnumerable<Interval> referenceWords = transcribed.SelectMany(segment =>
            WordsOf(referenceById[segment.Utterance.Id]).Select(word => word.ShiftedBy(segment.Start)));
        IReadOnlyList<Interval> doubts = aligned.FindTier(Tier.Doubts)?.Intervals ?? [];
        return new JoinedAlignmentScore(
            cost,
            WordsCorrect: PercentCorrect(referenceWords, WordsOf(aligned)),
            UntranscribedDoubted: PercentDoubted(untranscribed, doubts),
            TranscribedDoubted: PercentDoubted(transcribed, doubts));

        bool IsTranscribed(Segment segment, int index) =>
            sentences[index].Contains(segment.Utterance.Text!, StringComparison.Ordinal);
    }

    private static IReadOnlyList<Interval> WordsOf(Annotation annotation) => annotation.FindTier(Tier.Words)!.Intervals;

    private static double PercentCorrect(IEnumerable<Interval> referenceWords, IReadOnlyList<Interval> alignedWords)
    {
        // A word's match starts in the same whole second as it does, or in the second before or after.
        ILookup<(string Label, int Second), Interval> wordsBySecond =
            alignedWords.ToLookup(word => (word.Label, (int)word.Start));
        return referenceWords.Average(word => IsMatched(word) ? 100 : 0);

        bool IsMatched(Interval reference) => Enumerable.Range((int)reference.Start - 1, 3)
            .SelectMany(second => wordsBySecond[(reference.Label, second)])
            .Any(word => Math.Abs(word.Start - reference.Start) <= ToleranceSeconds
                && Math.Abs(word.End - reference.End) <= ToleranceSeconds);
    }

    private static double PercentDoubted(Segment[] segments, IReadOnlyList<Interval> doubts)
    {
        double doubtedSeconds = segments.Sum(segment => doubts.Sum(segment.OverlapSeconds));
        return 100 * doubtedSeconds / segments.Sum(segment => segment.End - segment.Start);
    }

    /// <summary>One utterance, with its times in seconds within the joined recording.</summary>
    private sealed record Segment(Utterance Utterance, double Start, double End)
    {
        public double OverlapSeconds(Interval interval) =>
            Math.Max(0, Math.Min(interval.End, End) - Math.Max(interval.Start, Start));
    }
}

/// <summary>How well a <see cref="JoinedRecording"/> was aligned.</summary>
/// <param name="Cost">The time and memory of the alignment.</param>
/// <param name="WordsCorrect">The percentage of the transcribed words that have both ends within 50 ms of the reference.</param>
/// <param name="UntranscribedDoubted">
/// The percentage of the time of the utterances that the transcript lacks that is marked as doubtful; NaN if it lacks none.
/// </param>
/// <param name="TranscribedDoubted">The percentage of the time of the other utterances that is marked as doubtful.</param>
internal readonly record struct JoinedAlignmentScore(
    JobCost Cost, double WordsCorrect, double UntranscribedDoubted, double TranscribedDoubted);
