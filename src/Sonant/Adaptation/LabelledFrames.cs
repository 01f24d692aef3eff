using System.Runtime.CompilerServices;
using Sonant.Acoustics;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>An utterance's static features, and the states that its frames are believed to be in.</summary>
internal sealed record LabelledFrames(Matrix Statics, Occupancy[] Occupancies)
{
    private const int BatchFrames = 30_000;

    /// <summary>Groups of utterances that are long enough for most states to fill a block, and short enough to hold.</summary>
    public static IEnumerable<LabelledFrames[]> Batches(IEnumerable<LabelledFrames> utterances)
    {
        long frames = 0;
        return utterances.GroupBy(each => (frames += each.Statics.Rows) / BatchFrames).Select(batch => batch.ToArray());
    }

    /// <summary>Fills <paramref name="buffer"/> with the projected frames of the batch, end to end.</summary>
    public static MatrixView Project(LabelledFrames[] batch, Projection projection, Matrix buffer)
    {
        buffer.Reshape(batch.Sum(each => each.Statics.Rows), projection.Dimension);
        for (int i = 0, first = 0; i < batch.Length; first += batch[i++].Statics.Rows)
        {
            projection.Apply(batch[i].Statics.View, 0, buffer.RowRange(first, batch[i].Statics.Rows));
        }

        return buffer.View;
    }

    /// <summary>The occupancies, with frames numbered through the batch, and those of the earliest states scaled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<Occupancy> Join(LabelledFrames[] batch, Growable<Occupancy> buffer, int scaledStates = 0, float scale = 1)
    {
        buffer.Clear();
        for (int i = 0, first = 0; i < batch.Length; first += batch[i++].Statics.Rows)
        {
            foreach ((int frame, int state, float weight) in batch[i].Occupancies)
            {
                buffer.Add(new Occupancy(first + frame, state, state < scaledStates ? scale * weight : weight));
            }
        }

        return buffer.Span;
    }
}
