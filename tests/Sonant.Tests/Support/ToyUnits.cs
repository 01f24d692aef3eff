using Sonant.Annotations;

namespace Sonant.Tests.Support;

/// <summary>Corpora of <see cref="ToySpeech"/>, the units that the command finds in one, and two examples of each word.</summary>
public sealed class ToyUnits : IDisposable
{
    private readonly Scratch scratch = new();

    public ToyUnits()
    {
        ToySpeech.WriteCorpus(scratch, "train", 30, seed: 1);
        Truth = ToySpeech.WriteCorpus(scratch, "test", 12, seed: 2);
        Outcome.OfSonant("discover", Train, "--sweeps", "30", "--components", "2", "-o", Model, "--trace", Trace).Succeeded();
        var random = new Random(3);
        foreach ((string word, int take) in ToySpeech.Words.SelectMany(word => new[] { (word, 1), (word, 2) }))
        {
            ToySpeech.Save(scratch.PathOf($"queries/{word}/{take}.wav"), ToySpeech.Say([word], random).Samples);
        }
    }

    public string Train => scratch.PathOf("train");

    public string Test => scratch.PathOf("test");

    public string Queries => scratch.PathOf("queries");

    public string Model => scratch.PathOf("units.sonant");

    public string Trace => scratch.PathOf("trace.tsv");

    /// <summary>What is said in each utterance of <see cref="Test"/>.</summary>
    public IReadOnlyDictionary<string, (string[] Words, Interval[] Phones)> Truth { get; }

    public void Dispose() => scratch.Dispose();
}
