using System.Runtime.CompilerServices;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// One utterance of adaptation data: its static features, and its state occupancies from an alignment, a best path or a lattice.
/// </summary>
internal sealed record LabelledFrames(Matrix StaticFrames, Occupancy[] Occupancies)
{
    // A batch has enough frames for most states to fill a block of the scorer, and few enough to hold in memory when projected.
    private const int BatchFrames = 30_000;

    private int FrameCount => StaticFrames.RowCount;

    /// <summary>Divides the utterances, in order, into batches of about <see cref="BatchFrames"/> frames.</summary>
    public static IEnumerable<LabelledFrames[]> Batches(IEnumerable<LabelledFrames> utterances)
    {
        List<LabelledFrames> batch = [];
        long totalFrames = 0;
        foreach (LabelledFrames utterance in utterances)
        {
            // An utterance that takes the total to another multiple of BatchFrames starts a new batch.
            bool startsBatch = (totalFrames + utterance.FrameCount) / BatchFrames > totalFrames / BatchFrames;
            if (startsBatch && batch.Count > 0)
            {
                yield return [.. batch];
                batch.Clear();
            }

            batch.Add(utterance);
            totalFrames += utterance.FrameCount;
        }

        if (batch.Count > 0)
        {
            yield return [.. batch];
        }
    }

    /// <summary>Fills <paramref name="buffer"/> with the projected frames of the batch, end to end.</summary>
    public static MatrixView Project(LabelledFrames[] batch, FeatureProjection projection, Matrix buffer)
    {
        buffer.Reshape(batch.Sum(utterance => utterance.FrameCount), projection.OutputDimension);
        int firstFrame = 0;
        foreach (LabelledFrames utterance in batch)
        {
            projection.Apply(utterance.StaticFrames.View, 0, buffer.RowRange(firstFrame, utterance.FrameCount));
            firstFrame += utterance.FrameCount;
        }

        return buffer.View;
    }

    /// <summary>
    /// Fills <paramref name="buffer"/> with the batch's occupancies, with frames numbered as <see cref="Project"/> lays them out.
    /// Those of the states before <paramref name="firstSpeechState"/> are multiplied by <paramref name="silenceWeight"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<Occupancy> ConcatenateOccupancies(
        LabelledFrames[] batch, StructList<Occupancy> buffer, int firstSpeechState = 0, float silenceWeight = 1)
    {
        buffer.Clear();
        int firstFrame = 0;
        foreach (LabelledFrames utterance in batch)
        {
            foreach ((int frame, int state, float weight) in utterance.Occupancies)
            {
                buffer.Add(new Occupancy(firstFrame + frame, state, state < firstSpeechState ? silenceWeight * weight : weight));
            }

            firstFrame += utterance.FrameCount;
        }

        return buffer.Span;
    }
}
