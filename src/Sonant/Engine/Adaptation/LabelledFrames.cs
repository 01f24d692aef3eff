using System.Runtime.CompilerServices;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>An utterance's static features, and the states that its frames are believed to be in.</summary>
internal sealed record LabelledFrames(Matrix StaticFrames, Occupancy[] Occupancies)
{
    private const int BatchFrames = 30_000;

    /// <summary>Groups of utterances that are long enough for most states to fill a block, and short enough to hold.</summary>
    public static IEnumerable<LabelledFrames[]> Batches(IEnumerable<LabelledFrames> utterances)
    {
        long frames = 0;
        return utterances.GroupBy(each => (frames += each.StaticFrames.RowCount) / BatchFrames).Select(batch => batch.ToArray());
    }

    /// <summary>Fills <paramref name="buffer"/> with the projected frames of the batch, end to end.</summary>
    public static MatrixView Project(LabelledFrames[] batch, FeatureProjection projection, Matrix buffer)
    {
        buffer.Reshape(batch.Sum(each => each.StaticFrames.RowCount), projection.OutputDimension);
        for (int i = 0, first = 0; i < batch.Length; first += batch[i++].StaticFrames.RowCount)
        {
            projection.Apply(batch[i].StaticFrames.View, 0, buffer.RowRange(first, batch[i].StaticFrames.RowCount));
        }

        return buffer.View;
    }

    /// <summary>The occupancies, with frames numbered through the batch, and those of the earliest states scaled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<Occupancy> ConcatenateOccupancies(LabelledFrames[] batch, StructList<Occupancy> buffer, int firstSpeechState = 0, float silenceWeight = 1)
    {
        buffer.Clear();
        for (int i = 0, first = 0; i < batch.Length; first += batch[i++].StaticFrames.RowCount)
        {
            foreach ((int frame, int state, float weight) in batch[i].Occupancies)
            {
                buffer.Add(new Occupancy(first + frame, state, state < firstSpeechState ? silenceWeight * weight : weight));
            }
        }

        return buffer.Span;
    }
}
