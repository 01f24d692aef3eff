using Sonant.Annotations;

namespace Sonant.Tests.Support;

/// <summary>A corpus of <see cref="ToySpeech"/> and the model that the command trains on it, shared by a class's tests.</summary>
public sealed class ToyModel : IDisposable
{
    private readonly Scratch scratch = new();

    public ToyModel()
    {
        ToySpeech.WriteCorpus(scratch, "train", 40, seed: 1);
        Truth = ToySpeech.WriteCorpus(scratch, "test", 8, seed: 2);
        Lexicon = scratch.Write("lexicon.txt", ToySpeech.Lexicon);
        Outcome.OfSonant(TrainingArguments(Model)).Succeeded();
        string words = scratch.Write("words.txt", string.Join('\n', ToySpeech.Words));
        Outcome.OfSonant("lm", words, "--order", "1", "-o", WordModel).Succeeded();
    }

    public string Train => scratch.PathOf("train");

    public string Test => scratch.PathOf("test");

    public string Lexicon { get; }

    public string Model => scratch.PathOf("toy.sonant");

    /// <summary>A language model in which all words are equally likely.</summary>
    public string WordModel => scratch.PathOf("words.arpa");

    /// <summary>What is said in each utterance of <see cref="Test"/>.</summary>
    public IReadOnlyDictionary<string, (string[] Words, Interval[] Phones)> Truth { get; }

    public string PhoneText => string.Concat(Truth.Select(each => $"{each.Key} {new Tier("", each.Value.Phones).Text}\n"));

    public string WordText => string.Concat(Truth.Select(each => $"{each.Key} {string.Join(' ', each.Value.Words)}\n"));

    public string[] TrainingArguments(string output, params string[] more) =>
        ["train", Train, "--lexicon", Lexicon, "--recipe", "mono", "--gaussians", "50", "-o", output, .. more];

    /// <summary>Aligns <see cref="Test"/>, checks the phones, and returns the mean error of their starts in seconds.</summary>
    public double BoundaryError(string model, params string[] more)
    {
        using var output = new Scratch();
        Outcome.OfSonant(["align", Test, "--model", model, "-o", output.PathOf("a.json"), .. more]).Succeeded();
        return AnnotationFile.Load(output.PathOf("a.json")).Average(annotation =>
        {
            (Interval[] truth, IReadOnlyList<Interval> found) =
                (Truth[annotation.Id].Phones, annotation.FindTier("phones")!.Intervals);
            Assert.Equal(truth.Select(phone => phone.Label), found.Select(phone => phone.Label.ToUpperInvariant()));
            return truth.Zip(found).Average(pair => Math.Abs(pair.First.Start - pair.Second.Start));
        });
    }

    public void Dispose() => scratch.Dispose();
}
