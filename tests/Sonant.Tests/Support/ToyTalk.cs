using Sonant.Annotations;

namespace Sonant.Tests.Support;

/// <summary>Minutes of <see cref="ToySpeech"/> in one recording, with the time of every word.</summary>
internal sealed class ToyTalk
{
    private readonly List<float> samples = [];
    private readonly List<Interval[]> sentences = [];

    public float[] Samples => [.. samples];

    public double Duration => (double)samples.Count / ToySpeech.Rate;

    public IReadOnlyList<Interval[]> Sentences => sentences;

    /// <summary>Words of five random phones, so many that a few of them tell where they are in a text.</summary>
    public static string[] Vocabulary(Random random) =>
    [
        .. Enumerable.Range(0, 400).Select(_ => string.Concat(Enumerable.Range(0, 5).Select(_ => (char)('a' + random.Next(5)))))
            .Where(word => word.Zip(word[1..]).All(pair => pair.First != pair.Second)).Distinct(),
    ];

    public static string[] Sentence(string[] vocabulary, Random random)
    {
        List<string> words = [];
        while (words.Count < 9)
        {
            string word = vocabulary[random.Next(vocabulary.Length)];
            words.AddRange(words.Count == 0 || words[^1][^1] != word[0] ? [word] : []);
        }

        return [.. words];
    }

    /// <summary>Adds a sentence, and returns its words.</summary>
    public Interval[] Say(string[] words, Random random)
    {
        (float[] sound, Interval[] phones) = ToySpeech.Say(words, random);
        int next = 0;
        Interval Timed(string word) => new(Duration + phones[next].Start, Duration + phones[(next += word.Length) - 1].End, word);
        sentences.Add([.. words.Select(Timed)]);
        samples.AddRange(sound);
        return sentences[^1];
    }

    /// <summary>Adds digital silence.</summary>
    public void Wait(double seconds) => samples.AddRange(new float[(int)(seconds * ToySpeech.Rate)]);

    /// <summary>Asserts that the words are these, at these times.</summary>
    public static void AssertNear(IEnumerable<Interval> expected, IEnumerable<Interval> found)
    {
        Assert.Equal(expected.Select(word => word.Label), found.Select(word => word.Label));
        Assert.All(expected.Zip(found), pair => Assert.InRange(
            Math.Max(Math.Abs(pair.First.Start - pair.Second.Start), Math.Abs(pair.First.End - pair.Second.End)), 0, 0.03));
    }
}
