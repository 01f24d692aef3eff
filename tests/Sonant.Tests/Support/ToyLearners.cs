using System.Text;

namespace Sonant.Tests.Support;

/// <summary>
/// Readers of <see cref="ToySpeech"/> who get some phones wrong, their ratings, and a model that learned from those.
/// </summary>
public sealed class ToyLearners : IDisposable
{
    private readonly Scratch scratch = new();

    public ToyLearners()
    {
        (Train, TrainRatings) = Write("train", 64, seed: 7);
        (Test, TestRatings) = Write("test", 24, seed: 8);
        Outcome.OfSonant(TrainingArguments(Model)).Succeeded();
    }

    public ToyModel Native { get; } = new();

    public string Train { get; }

    public string TrainRatings { get; }

    public string Test { get; }

    public string TestRatings { get; }

    public string Model => scratch.PathOf("assess.sonant");

    public string[] TrainingArguments(string output) =>
        ["train", Train, "--recipe", "assess", "--from", Native.Model, "--scores", TrainRatings, "-o", output];

    public void Dispose()
    {
        scratch.Dispose();
        Native.Dispose();
    }

    // One word of most sentences has a phone replaced by one that is not beside it.
    private (string Corpus, string Ratings) Write(string folder, int utterances, int seed)
    {
        var random = new Random(seed);
        var table = new StringBuilder("utterance\tword_index\tword\tword_accuracy\tphones\tphone_accuracies\n");
        for (int i = 0; i < utterances; i++)
        {
            string[] words = ToySpeech.Sentence(random), said = [.. words];
            int wrong = random.Next(words.Length + 1), at = wrong < words.Length ? random.Next(words[wrong].Length) : 0;
            if (wrong < words.Length)
            {
                string near = $" {string.Concat(words)} ".Substring(words[..wrong].Sum(word => word.Length) + at, 3);
                said[wrong] = words[wrong].Remove(at, 1).Insert(at, $"{random.GetItems<char>([.. "abcde".Except(near)], 1)[0]}");
            }

            ToySpeech.Save(scratch.PathOf($"{folder}/learner{i % 4}/u{i}.wav"), ToySpeech.Say(said, random).Samples);
            foreach ((int index, string word) in words.Index())
            {
                string phones = string.Join(' ', word.ToUpperInvariant().Select(letter => letter == 'A' ? "A1" : $"{letter}"));
                string scores = string.Join(' ', word.Zip(said[index], (letter, other) => letter == other ? "2" : "0"));
                table.AppendJoin('\t', $"u{i}", index, word, index == wrong ? 3 : 10, phones, scores).Append('\n');
            }
        }

        return (scratch.PathOf(folder), scratch.Write(folder + ".tsv", table.ToString()));
    }
}
