using Sonant.Annotations;
using Sonant.Audio;

namespace Sonant.Tests.Support;

/// <summary>
/// A toy language whose phones are pairs of tones and whose spelling is its pronunciation, so every time is known.
/// </summary>
internal static class ToySpeech
{
    public const int Rate = 16000;
    public static readonly string[] Words = ["ab", "bed", "cad", "dec", "eba", "ace"];

    private static readonly (double Low, double High)[] Tones =
        [(700, 1200), (300, 2300), (450, 3600), (1000, 5000), (550, 1800)];

    public static string Lexicon => LexiconOf(Words);

    public static string LexiconOf(string[] words) =>
        string.Concat(words.Select(word => $"{word} {string.Join(' ', word.ToUpperInvariant().ToArray())}\n"));

    /// <summary>Words such that no phone follows itself, which would leave their boundary undefined.</summary>
    public static string[] Sentence(Random random)
    {
        List<string> words = [];
        for (int count = random.Next(3, 6); words.Count < count;)
        {
            string word = Words[random.Next(Words.Length)];
            words.AddRange(words.Count == 0 || words[^1][^1] != word[0] ? [word] : []);
        }

        return [.. words];
    }

    public static (float[] Samples, Interval[] Phones) Say(string[] words, Random random, float gain = 0.2f)
    {
        List<float> samples = [];
        List<Interval> phones = [];
        void Sound(int length, Func<double, double> signal) =>
            samples.AddRange(
                Enumerable.Range(0, length).Select(i => gain * (float)(signal((double)i / Rate) + (0.004 * random.Normal()))));

        foreach ((int index, string word) in words.Index())
        {
            Sound(index == 0 || random.Next(4) == 0 ? random.Next(3000, 5000) : 0, _ => 0);
            foreach (char letter in word)
            {
                (double low, double high) = Tones[letter - 'a'];
                (double start, double pitch) = ((double)samples.Count / Rate, 1 + (0.02 * random.Normal()));
                Sound(random.Next(900, 2200), t => (0.5 * double.SinPi(2 * pitch * low * t))
                    + (0.3 * double.SinPi(2 * pitch * high * t)) + (0.05 * random.Normal()));
                phones.Add(new Interval(start, (double)samples.Count / Rate, $"{char.ToUpperInvariant(letter)}"));
            }
        }

        Sound(random.Next(3000, 5000), _ => 0);
        return ([.. samples], [.. phones]);
    }

    public static void Save(string path, float[] samples)
    {
        using FileStream stream = File.Create(path);
        WavWriter.Write(stream, new Waveform(samples, Rate));
    }

    /// <summary>Writes recordings and transcripts of two speakers, and returns each one's words and phones by id.</summary>
    public static Dictionary<string, (string[] Words, Interval[] Phones)> WriteCorpus(
        Scratch scratch, string folder, int utterances, int seed)
    {
        var random = new Random(seed);
        Dictionary<string, (string[], Interval[])> truth = [];
        for (int i = 0; i < utterances; i++)
        {
            string[] words = Sentence(random);
            (float[] samples, Interval[] phones) = Say(words, random, i % 2 == 0 ? 0.5f : 0.05f);
            string stem = $"{folder}/speaker{i % 2}/u{i:00}";
            Save(scratch.PathOf(stem + ".wav"), samples);
            scratch.Write(stem + ".lab", string.Join(' ', words));
            truth[$"u{i:00}"] = (words, phones);
        }

        return truth;
    }
}
