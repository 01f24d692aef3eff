using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant.Features;

/// <summary>
/// Data augmentation for training: makes copies of a corpus with a random <see cref="AudioPerturbation"/> applied. Each speaker's
/// utterances are divided into chunks, and each copy of a chunk gets one perturbation and counts as a new speaker.
/// </summary>
/// <param name="CopyCount">The number of perturbed copies of each utterance.</param>
/// <param name="Seed">The seed for the perturbations and their noise.</param>
internal readonly record struct Augmentation(int CopyCount, int Seed)
{
    // A chunk is long enough for CMVN and adaptation, and short enough that a corpus of few speakers gets many perturbations.
    private const double SecondsPerPerturbation = 150;

    /// <summary>Returns the copies' features, not normalised: first copy 0 of every utterance, then copy 1, and so on.</summary>
    public StaticFeatures[] CreatePerturbedCopies(
        StaticFeatures[] originals, FrontEndSettings settings, Workers workers, FeatureCache? cache)
    {
        if (CopyCount == 0)
        {
            return [];
        }

        // A local function cannot capture the members of a struct.
        int copyCount = CopyCount;
        int seed = Seed;
        int[] chunkOf = AssignChunks(originals);
        var copies = new StaticFeatures?[copyCount * originals.Length];
        void PerturbUtterance(int index, Waveform audio, MelAnalyzer analyzer)
        {
            for (int copy = 0; copy < copyCount; copy++)
            {
                // Perturbations use the negative random streams, and the noise of single utterances uses the others.
                int perturbationId = (chunkOf[index] * copyCount) + copy;
                var perturbation = AudioPerturbation.CreateRandom(RandomSampling.CreateGenerator(seed, ~perturbationId));
                Utterance utterance = PerturbedUtterance(originals[index].Utterance, perturbationId, perturbation.Speed);
                Waveform perturbed = perturbation.Apply(audio, RandomSampling.CreateGenerator(seed, (index * copyCount) + copy));
                var features = new StaticFeatures(utterance, perturbed, analyzer);
                copies[(copy * originals.Length) + index] = cache?.Store(features) ?? features;
            }
        }

        workers.Progress.BeginStage("Augmenting", originals.Length);
        Utterance[] utterances = [.. originals.Select(original => original.Utterance)];
        var analyzers = new BufferPool<MelAnalyzer>(() => new MelAnalyzer(settings));

        // A copy that fails is left out without a report, because the user could do nothing about it.
        CorpusAudio.ForEachWaveform(utterances, settings.SampleRate, workers, analyzers, problems: [], PerturbUtterance);
        return [.. copies.OfType<StaticFeatures>()];
    }

    // Returns the number of each utterance's chunk.
    private static int[] AssignChunks(StaticFeatures[] originals)
    {
        var chunkOf = new int[originals.Length];
        foreach ((int chunk, int[] members) in CorpusFeatures.SpeakerChunks(originals, SecondsPerPerturbation).Index())
        {
            foreach (int index in members)
            {
                chunkOf[index] = chunk;
            }
        }

        return chunkOf;
    }

    // Gives the copy its own speaker name, and scales the times of its labels to the new speed.
    private static Utterance PerturbedUtterance(Utterance original, int perturbationId, double speed)
    {
        Interval ScaleTimes(Interval interval) => interval with { Start = interval.Start / speed, End = interval.End / speed };
        return original with
        {
            Speaker = Invariant($"{original.Speaker}\n{perturbationId}"),
            Tiers = [.. original.Tiers.Select(tier => tier with { Intervals = [.. tier.Intervals.Select(ScaleTimes)] })],
            IsAugmented = true,
        };
    }
}
