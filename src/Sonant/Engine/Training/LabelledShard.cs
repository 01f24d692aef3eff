using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>
/// Computes and holds the projected features and the state occupancies of one shard of a <see cref="TrainingSet"/> at a time, for
/// any statistics to be accumulated from. Not thread-safe.
/// </summary>
internal sealed class LabelledShard(AcousticModel model, ShardBuffers buffers)
{
    // The first beam that alignment tries, as a natural log.
    private const float Beam = 120;

    // The filler is also trained on one in this many speech occupancies, so that it is sound even in a corpus with no unknown
    // words. Each counts for a fraction of an exit.
    private const int FillerStride = 23;
    private const double FillerExitsPerFrame = 0.25;

    private readonly Matrix features = buffers.Features;
    private readonly StructList<Occupancy> occupancies = buffers.Occupancies;
    private readonly StateGraph graph = new(model.Hmms);
    private Trellis? trellis;

    /// <summary>The frames of the shard's utterances, end to end.</summary>
    public MatrixView Features => features.View;

    /// <summary>The occupancies, whose frames are rows of <see cref="Features"/>.</summary>
    public ReadOnlySpan<Occupancy> Occupancies => occupancies.Span;

    // A pass over stored alignments needs no trellis.
    private Trellis Trellis => trellis ??= new Trellis(model.Scorer, buffers.TrellisCells);

    /// <summary>
    /// Replaces the features and occupancies by those of a shard, and adds each tied state's exits to
    /// <paramref name="exitCounts"/>. That may be empty, except with <see cref="OccupancySource.BaumWelch"/>.
    /// </summary>
    public void Load(TrainingUtterance[] shard, OccupancySource occupancySource, Span<double> exitCounts)
    {
        features.Reshape(shard.Sum(utterance => utterance.FrameCount), model.Scorer.Dimension);
        occupancies.Clear();
        int firstFrame = 0;
        foreach (TrainingUtterance utterance in shard)
        {
            int firstOccupancy = occupancies.Count;
            utterance.Project(model.FrontEnd.Projection, features.RowRange(firstFrame, utterance.FrameCount));
            AddOccupancies(utterance, firstFrame, occupancySource, exitCounts);
            RelabelPausesAsSilence(utterance, firstFrame, occupancies.Span[firstOccupancy..]);
            firstFrame += utterance.FrameCount;
        }

        AddFillerFrames(exitCounts);
    }

    // An utterance that cannot be aligned adds nothing.
    private void AddOccupancies(TrainingUtterance utterance, int firstFrame, OccupancySource source, Span<double> exitCounts)
    {
        MatrixView frames = features.View.RowRange(firstFrame, utterance.FrameCount);
        if (source == OccupancySource.BaumWelch)
        {
            var forwardBackward = new ForwardBackward(Trellis);
            forwardBackward.AddOccupancies(graph.Load(utterance.Transcript), frames, Beam, firstFrame, occupancies, exitCounts);
            return;
        }

        if (source == OccupancySource.Viterbi)
        {
            utterance.Alignment = Trellis.Align(graph.Load(utterance.Transcript), frames, Beam);
        }

        utterance.Alignment?.AddOccupancies(model.Hmms.Tree, firstFrame, occupancies, exitCounts);
    }

    // A phone that is once aligned to background noise would learn it, and be aligned to it from then on. Frames well inside a
    // long quiet stretch therefore always train silence.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RelabelPausesAsSilence(TrainingUtterance utterance, int firstFrame, Span<Occupancy> utteranceOccupancies)
    {
        int middlePosition = model.Hmms.StatesPerPhone / 2;
        int silenceState = model.Hmms.Tree.StateOf(0, PhoneSet.Silence, 0, middlePosition);
        int fillerState = model.Hmms.FillerState;
        foreach (ref Occupancy occupancy in utteranceOccupancies)
        {
            bool isSilence = occupancy.State < fillerState;
            if (!isSilence && utterance.IsDeepInPause(occupancy.Frame - firstFrame))
            {
                occupancy = occupancy with { State = silenceState };
            }
        }
    }

    // Copies a regular sample of the speech states' occupancies to the filler.
    private void AddFillerFrames(Span<double> exitCounts)
    {
        int fillerState = model.Hmms.FillerState;
        int originalCount = occupancies.Count;
        double addedFrames = 0;
        for (int i = 0; i < originalCount; i += FillerStride)
        {
            if (occupancies[i].State > fillerState)
            {
                occupancies.Add(occupancies[i] with { State = fillerState });
                addedFrames += occupancies[i].Weight;
            }
        }

        if (!exitCounts.IsEmpty)
        {
            exitCounts[fillerState] += FillerExitsPerFrame * addedFrames;
        }
    }
}
