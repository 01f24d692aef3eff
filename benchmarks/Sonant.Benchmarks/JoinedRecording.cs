using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;

namespace Sonant.Benchmarks;

/// <summary>Utterances end to end in one WAV file, over and over until it has a given length.</summary>
internal sealed class JoinedRecording
{
    private const int Rate = 16000;

    private readonly List<(Utterance Utterance, double Start, double End)> parts = [];

    public JoinedRecording(IReadOnlyList<Utterance> utterances, double seconds, string path)
    {
        List<float> samples = [];
        for (int i = 0; samples.Count < seconds * Rate; i++)
        {
            (Utterance next, double start) = (utterances[i % utterances.Count], (double)samples.Count / Rate);
            samples.AddRange(next.Recording.Read(Rate).Samples.Span);
            parts.Add((next, start, (double)samples.Count / Rate));
        }

        using FileStream file = File.Create(Path = path);
        WavWriter.Write(file, new Waveform(samples.ToArray(), Rate));
    }

    public string Path { get; }

    /// <summary>
    /// Aligns it with the text that <paramref name="edit"/> makes of each utterance's, given its place. Of the words whose own
    /// text is kept, it counts those that start and end within 50 ms of their times in <paramref name="alone"/>.
    /// </summary>
    public (Cost Cost, double WordsNear, double OthersDoubted, double KeptDoubted) Align(
        IReadOnlyDictionary<string, Annotation> alone, Func<int, string, string> edit)
    {
        string[] texts = [.. parts.Select((part, i) => edit(i, part.Utterance.Text!))];
        string output = System.IO.Path.ChangeExtension(Path, ".json");
        File.WriteAllLines(System.IO.Path.ChangeExtension(Path, ".txt"), texts);
        Cost cost = Bench.Sonant("align", Path, "-o", output);

        Annotation whole = AnnotationFile.Load(output)[0];
        ILookup<(string, int), Interval> found =
            whole.FindTier(Tier.Words)!.Intervals.ToLookup(word => (word.Label, (int)word.Start));
        bool IsNear(Interval word) => Enumerable.Range((int)word.Start - 1, 3).SelectMany(second => found[(word.Label, second)])
            .Any(other => Math.Max(Math.Abs(other.Start - word.Start), Math.Abs(other.End - word.End)) <= 0.05 + 1e-9);
        var isKept = parts.Zip(texts).ToLookup(
            each => each.Second.Contains(each.First.Utterance.Text!, StringComparison.Ordinal), each => each.First);
        IReadOnlyList<Interval> doubts = whole.FindTier(Tier.Doubts)?.Intervals ?? [];
        double Doubted(bool kept) => 100
            * isKept[kept]
                .Sum(part => doubts.Sum(each => Math.Max(0, Math.Min(each.End, part.End) - Math.Max(each.Start, part.Start))))
            / isKept[kept].Sum(part => part.End - part.Start);
        double near = isKept[true]
            .SelectMany(
                part => alone[part.Utterance.Id].FindTier(Tier.Words)!.Intervals, (part, word) => word.ShiftedBy(part.Start))
            .Average(word => IsNear(word) ? 100 : 0);
        return (cost, near, Doubted(false), Doubted(true));
    }
}
