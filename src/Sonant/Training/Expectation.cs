using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>Where a pass takes its state occupancies from.</summary>
internal enum Labelling
{
    /// <summary>The alignments that the utterances already have.</summary>
    Stored,

    /// <summary>New best paths, which replace those alignments.</summary>
    Viterbi,

    /// <summary>All paths, by their posteriors.</summary>
    BaumWelch,
}

/// <summary>The expectation step, over one shard at a time. Not thread-safe.</summary>
internal sealed class Expectation(AcousticModel model, GaussianMixtures mixtures)
{
    private const float Beam = 120;

    // The filler learns from this share of all speech, so that it is sound even in a corpus with no unknown words.
    private const int FillerStride = 23;
    private const double FillerExitRate = 0.25;

    private readonly Trellis trellis = new(mixtures);
    private readonly ComponentPosteriors posteriors = new(mixtures);
    private readonly Matrix features = new(0, 0);
    private readonly Growable<Occupancy> occupancies = new();

    /// <summary>Accumulates all shards, and advances the meter by <paramref name="work"/>.</summary>
    public static GaussianStatistics Run(TrainingSet set, AcousticModel model, Labelling labelling, Workers workers, double work)
    {
        var mixtures = (GaussianMixtures)model.Scorer;
        return workers.Accumulate(
            set.Shards.Count,
            () => new GaussianStatistics(mixtures),
            () => new Expectation(model, mixtures),
            (shard, expectation, statistics) =>
            {
                expectation.Accumulate(set.Shards[shard], labelling, statistics);
                workers.Meter.Advance(work / set.Shards.Count);
            });
    }

    public void Accumulate(TrainingUtterance[] shard, Labelling labelling, GaussianStatistics statistics)
    {
        features.Reshape(shard.Sum(utterance => utterance.Frames), mixtures.Dimension);
        occupancies.Clear();
        int first = 0;
        foreach (TrainingUtterance utterance in shard)
        {
            model.FrontEnd.Projection.Apply(utterance.Features.Frames.View, 0, features.RowRange(first, utterance.Frames));
            int before = occupancies.Count;
            Label(utterance, first, labelling, statistics.Exits);
            GivePausesToSilence(utterance, first, occupancies.Span[before..]);
            first += utterance.Frames;
        }

        AddFillerFrames(statistics.Exits);
        posteriors.Accumulate(features.View, occupancies.Span, statistics);
    }

    private void Label(TrainingUtterance utterance, int first, Labelling labelling, Span<double> exits)
    {
        MatrixView frames = features.View.RowRange(first, utterance.Frames);
        if (labelling == Labelling.BaumWelch)
        {
            new ForwardBackward(trellis).AddOccupancies(
                new StateGraph(utterance.Transcript, model.Hmms), frames, Beam, first, occupancies, exits);
            return;
        }

        if (labelling == Labelling.Viterbi)
        {
            utterance.Alignment = trellis.Align(new StateGraph(utterance.Transcript, model.Hmms), frames, Beam);
        }

        utterance.Alignment?.AddOccupancies(model.Hmms.Tree, first, occupancies, exits);
    }

    // A phone that once stretches over background noise would learn it, and keep it from then on. The depths of long quiet
    // stretches therefore always train silence.
    private void GivePausesToSilence(TrainingUtterance utterance, int first, Span<Occupancy> added)
    {
        int silence = model.Hmms.Tree.StateOf(
            PhoneSet.Silence, PhoneSet.Silence, PhoneSet.Silence, model.Hmms.StatesPerPhone / 2);
        int filler = model.Hmms.FillerState;
        foreach (ref Occupancy occupancy in added)
        {
            if (occupancy.State >= filler && utterance.IsDeepInPause(occupancy.Frame - first))
            {
                occupancy = occupancy with { State = silence };
            }
        }
    }

    private void AddFillerFrames(Span<double> exits)
    {
        // States are numbered by phone, so those of silence come before the filler's and those of speech after it.
        int filler = model.Hmms.FillerState;
        for (int i = 0, count = occupancies.Count; i < count; i += FillerStride)
        {
            if (occupancies[i].State > filler)
            {
                occupancies.Add(occupancies[i] with { State = filler });
                exits[filler] += FillerExitRate * occupancies[i].Weight;
            }
        }
    }
}
