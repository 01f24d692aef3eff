using System.Numerics.Tensors;
using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>A position in a phone between two values of <see cref="Neighbour"/>.</summary>
internal readonly record struct StateInContext(int Left, int Phone, int Right, int Position);

/// <summary>The moments of the frames of every state in every context that the alignments hold.</summary>
internal sealed class ContextStatistics : IStatistics
{
    // These statistics are large, so they are gathered in a few large parts.
    private const int Parts = 4;

    private readonly double[] totals;
    private readonly int width;

    public ContextStatistics(IReadOnlyList<StateInContext> contexts, int dimension)
    {
        (Contexts, width) = (contexts, (2 * dimension) + 1);
        totals = new double[contexts.Count * width];
    }

    public IReadOnlyList<StateInContext> Contexts { get; }

    public Span<double> Totals => totals;

    public static ContextStatistics Gather(TrainingSet set, Projection projection, Workers workers)
    {
        TrainingUtterance[] aligned = [.. set.Utterances.Where(utterance => utterance.IsAligned)];
        StateInContext[] contexts =
            [.. aligned.SelectMany(each => Visits(each.Alignment!)).Select(visit => visit.Context).Distinct()];
        Dictionary<StateInContext, int> numbers = contexts.Index().ToDictionary(each => each.Item, each => each.Index);
        TrainingUtterance[][] parts = [.. aligned.Chunk((aligned.Length / Parts) + 1)];
        return workers.Accumulate(
            parts.Length,
            () => new ContextStatistics(contexts, projection.Dimension),
            () => new Matrix(0, 0),
            (part, features, statistics) =>
            {
                foreach (TrainingUtterance utterance in parts[part])
                {
                    utterance.Project(projection, features.Reshape(utterance.Frames, projection.Dimension).Values);
                    foreach ((StateInContext context, int start, int end) in Visits(utterance.Alignment!))
                    {
                        Moments.Add(statistics.MomentsOf(numbers[context]), features.RowRange(start, end - start));
                    }
                }
            });
    }

    /// <summary>Σ [x, x², 1].</summary>
    public Span<double> MomentsOf(int context) => totals.AsSpan(context * width, width);

    /// <summary>The moments of several contexts together.</summary>
    public double[] Pool(IEnumerable<int> contexts)
    {
        var pooled = new double[width];
        foreach (int context in contexts)
        {
            TensorPrimitives.Add(pooled, MomentsOf(context), pooled);
        }

        return pooled;
    }

    /// <summary>Each position of each phone in turn, and its frames.</summary>
    public static IEnumerable<(StateInContext Context, int Start, int End)> Visits(Alignment alignment)
    {
        for (int index = 0; index < alignment.Phones.Length; index++)
        {
            // Silence and the filler ignore their neighbours.
            int phone = alignment.Phones[index].Phone;
            (int left, int right) = phone < PhoneSet.FirstSpoken ? (0, 0) : alignment.ContextOf(index);
            for (int position = 0; position < alignment.StatesPerPhone; position++)
            {
                (int start, int end) = alignment.FramesOf(index, position);
                yield return (new StateInContext(left, phone, right, position), start, end);
            }
        }
    }
}
