using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>Where a pass takes its state occupancies from.</summary>
internal enum OccupancySource
{
    /// <summary>The alignments that the utterances already have.</summary>
    Stored,

    /// <summary>New best paths, which replace those alignments.</summary>
    Viterbi,

    /// <summary>All paths, by their posteriors.</summary>
    BaumWelch,
}

/// <summary>
/// The features and state occupancies of one shard at a time, for any statistics to be taken from. Not thread-safe.
/// </summary>
internal sealed class LabelledShard(AcousticModel model, ShardBuffers buffers)
{
    private const float Beam = 120;

    // The filler learns from this share of all speech, so that it is sound even in a corpus with no unknown words.
    private const int FillerStride = 23;
    private const double FillerExitRate = 0.25;

    private readonly Matrix features = buffers.Features;
    private readonly StructList<Occupancy> occupancies = buffers.Occupancies;
    private readonly StateGraph graph = new(model.Hmms);
    private Trellis? trellis;

    private Trellis Trellis => trellis ??= new Trellis(model.Scorer, buffers.TrellisCells);

    public MatrixView Features => features.View;

    public ReadOnlySpan<Occupancy> Occupancies => occupancies.Span;

    /// <summary>
    /// Adds each tied state's exits to <paramref name="exitCounts"/>, which may be empty unless the labelling is Baum-Welch.
    /// </summary>
    public void Load(TrainingUtterance[] shard, OccupancySource labelling, Span<double> exitCounts)
    {
        features.Reshape(shard.Sum(utterance => utterance.FrameCount), model.Scorer.Dimension);
        occupancies.Clear();
        int first = 0;
        foreach (TrainingUtterance utterance in shard)
        {
            int before = occupancies.Count;
            utterance.Project(model.FrontEnd.Projection, features.RowRange(first, utterance.FrameCount));
            AddOccupancies(utterance, first, labelling, exitCounts);
            RelabelPausesAsSilence(utterance, first, occupancies.Span[before..]);
            first += utterance.FrameCount;
        }

        AddFillerFrames(exitCounts);
    }

    private void AddOccupancies(TrainingUtterance utterance, int firstFrame, OccupancySource labelling, Span<double> exitCounts)
    {
        MatrixView frames = features.View.RowRange(firstFrame, utterance.FrameCount);
        if (labelling == OccupancySource.BaumWelch)
        {
            new ForwardBackward(Trellis).AddOccupancies(graph.Load(utterance.Transcript), frames, Beam, firstFrame, occupancies, exitCounts);
            return;
        }

        if (labelling == OccupancySource.Viterbi)
        {
            utterance.Alignment = Trellis.Align(graph.Load(utterance.Transcript), frames, Beam);
        }

        utterance.Alignment?.AddOccupancies(model.Hmms.Tree, firstFrame, occupancies, exitCounts);
    }

    // A phone that once stretches over background noise would learn it, and keep it from then on. The depths of long quiet
    // stretches therefore always train silence.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RelabelPausesAsSilence(TrainingUtterance utterance, int firstFrame, Span<Occupancy> added)
    {
        int silence = model.Hmms.Tree.StateOf(0, PhoneSet.Silence, 0, model.Hmms.StatesPerPhone / 2);
        int filler = model.Hmms.FillerState;
        foreach (ref Occupancy occupancy in added)
        {
            if (occupancy.State >= filler && utterance.IsDeepInPause(occupancy.Frame - firstFrame))
            {
                occupancy = occupancy with { State = silence };
            }
        }
    }

    private void AddFillerFrames(Span<double> exitCounts)
    {
        int filler = model.Hmms.FillerState;
        double added = 0;
        for (int i = 0, count = occupancies.Count; i < count; i += FillerStride)
        {
            if (occupancies[i].State > filler)
            {
                occupancies.Add(occupancies[i] with { State = filler });
                added += occupancies[i].Weight;
            }
        }

        if (!exitCounts.IsEmpty)
        {
            exitCounts[filler] += FillerExitRate * added;
        }
    }
}
