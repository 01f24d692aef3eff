using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant.Features;

/// <summary>Copies of a corpus in other conditions.</summary>
/// <param name="Copies">How many there are of each utterance.</param>
/// <param name="Seed">Decides the conditions and the noise.</param>
internal readonly record struct Augmentation(int Copies, int Seed)
{
    // Enough speech to normalise and adapt to, and little enough for a corpus of few speakers to meet many conditions.
    private const double SecondsInCondition = 150;

    /// <summary>The copies' features, not normalised. Each run of a speaker in one condition is a speaker of its own.</summary>
    public StaticFeatures[] Of(StaticFeatures[] originals, FrontEndSettings settings, Workers workers, FeatureCache? cache)
    {
        if (Copies == 0)
        {
            return [];
        }

        (int copies, int seed, int count) = (Copies, Seed, originals.Length);
        var runs = new int[count];
        foreach ((int run, int[] members) in CorpusFeatures.Runs(originals, SecondsInCondition).Index())
        {
            Array.ForEach(members, i => runs[i] = run);
        }

        var altered = new StaticFeatures?[copies * count];
        void Alter(int i, Waveform audio, MelAnalyzer analyzer)
        {
            for (int copy = 0; copy < copies; copy++)
            {
                int run = (runs[i] * copies) + copy;
                Condition condition = Condition.Draw(Draws.For(seed, ~run));
                var made = new StaticFeatures(
                    CopyOf(originals[i].Utterance, run, condition.Speed),
                    condition.Apply(audio, Draws.For(seed, (i * copies) + copy)),
                    analyzer);
                altered[(copy * count) + i] = cache?.Keep(made) ?? made;
            }
        }

        // A copy that fails is not the user's to mend.
        workers.Meter.Begin("Augmenting", count);
        var analyzers = new Pool<MelAnalyzer>(() => new MelAnalyzer(settings));
        CorpusAudio.ForEach([.. originals.Select(each => each.Utterance)], settings.SampleRate, workers, analyzers, [], Alter);
        return [.. altered.OfType<StaticFeatures>()];
    }

    private static Utterance CopyOf(Utterance original, int run, double speed)
    {
        Interval Moved(Interval interval) => interval with { Start = interval.Start / speed, End = interval.End / speed };
        return original with
        {
            Speaker = Invariant($"{original.Speaker}\n{run}"),
            Tiers = [.. original.Tiers.Select(tier => tier with { Intervals = [.. tier.Intervals.Select(Moved)] })],
            IsAltered = true,
        };
    }
}
