using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant.Features;

/// <summary>Copies of a corpus in other conditions.</summary>
/// <param name="CopyCount">How many there are of each utterance.</param>
/// <param name="Seed">Decides the conditions and the noise.</param>
internal readonly record struct Augmentation(int CopyCount, int Seed)
{
    // Enough speech to normalise and adapt to, and little enough for a corpus of few speakers to meet many conditions.
    private const double SecondsPerPerturbation = 150;

    /// <summary>The copies' features, not normalised. Each run of a speaker in one condition is a speaker of its own.</summary>
    public StaticFeatures[] CreatePerturbedCopies(StaticFeatures[] originals, FrontEndSettings settings, Workers workers, FeatureCache? cache)
    {
        if (CopyCount == 0)
        {
            return [];
        }

        (int copies, int seed, int count) = (CopyCount, Seed, originals.Length);
        var runs = new int[count];
        foreach ((int run, int[] members) in CorpusFeatures.SpeakerChunks(originals, SecondsPerPerturbation).Index())
        {
            Array.ForEach(members, i => runs[i] = run);
        }

        var altered = new StaticFeatures?[copies * count];
        void Alter(int i, Waveform audio, MelAnalyzer analyzer)
        {
            for (int copy = 0; copy < copies; copy++)
            {
                int run = (runs[i] * copies) + copy;
                AudioPerturbation condition = AudioPerturbation.CreateRandom(RandomSampling.CreateGenerator(seed, ~run));
                var made = new StaticFeatures(
                    PerturbedUtterance(originals[i].Utterance, run, condition.Speed),
                    condition.Apply(audio, RandomSampling.CreateGenerator(seed, (i * copies) + copy)),
                    analyzer);
                altered[(copy * count) + i] = cache?.Store(made) ?? made;
            }
        }

        // A copy that fails is not the user's to mend.
        workers.Progress.BeginStage("Augmenting", count);
        var analyzers = new BufferPool<MelAnalyzer>(() => new MelAnalyzer(settings));
        CorpusAudio.ForEachWaveform([.. originals.Select(each => each.Utterance)], settings.SampleRate, workers, analyzers, [], Alter);
        return [.. altered.OfType<StaticFeatures>()];
    }

    private static Utterance PerturbedUtterance(Utterance original, int run, double speed)
    {
        Interval Moved(Interval interval) => interval with { Start = interval.Start / speed, End = interval.End / speed };
        return original with
        {
            Speaker = Invariant($"{original.Speaker}\n{run}"),
            Tiers = [.. original.Tiers.Select(tier => tier with { Intervals = [.. tier.Intervals.Select(Moved)] })],
            IsAugmented = true,
        };
    }
}
