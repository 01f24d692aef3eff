using System.Numerics.Tensors;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>A position in a phone between two values of <see cref="Neighbour"/>.</summary>
internal readonly record struct StateInContext(int Left, int Phone, int Right, int Position);

/// <summary>The moments of the frames of every state in every context that the alignments hold.</summary>
internal sealed class ContextStatistics : IStatistics
{
    private readonly double[] totals;
    private readonly int momentsPerContext;

    public ContextStatistics(IReadOnlyList<StateInContext> contexts, int dimension)
    {
        (Contexts, momentsPerContext) = (contexts, (2 * dimension) + 1);
        totals = new double[contexts.Count * momentsPerContext];
    }

    public IReadOnlyList<StateInContext> Contexts { get; }

    public Span<double> Totals => totals;

    public static ContextStatistics Accumulate(TrainingSet set, FeatureProjection projection, Workers workers)
    {
        IEnumerable<Alignment> Aligned(int shard) => set.Shards[shard].Select(each => each.Alignment).OfType<Alignment>();
        var found = new StateInContext[set.Shards.Count][];
        workers.ForEach(found.Length, shard => found[shard] = [.. Aligned(shard).SelectMany(FirstStates).Distinct()]);
        Dictionary<StateInContext, int> numbers = [];
        List<StateInContext> contexts = [];
        int positions = set.Utterances.FirstOrDefault(each => each.IsAligned)?.Alignment!.StatesPerPhone ?? 0;
        foreach (StateInContext first in found.SelectMany(some => some).Where(each => numbers.TryAdd(each, contexts.Count)))
        {
            contexts.AddRange(Enumerable.Range(0, positions).Select(position => first with { Position = position }));
        }

        // These statistics are too large for each thread to have its own. Rounded sums can be shared, in any order.
        var statistics = new ContextStatistics(contexts, projection.OutputDimension);
        Lock[] gates = [.. Enumerable.Range(0, 256).Select(_ => new Lock())];
        workers.ForEach(set.Utterances.Count, () => (new Matrix(0, 0), new double[statistics.momentsPerContext]), (index, buffers) =>
        {
            (TrainingUtterance utterance, (Matrix features, double[] moments)) = (set.Utterances[index], buffers);
            utterance.Project(projection, features.Reshape(utterance.FrameCount, projection.OutputDimension).Values);
            foreach ((StateInContext context, int start, int end) in utterance.Alignment is { } path ? StateSegments(path) : [])
            {
                int number = numbers[context with { Position = 0 }] + context.Position;
                DiagonalMoments.Add(moments, features.RowRange(start, end - start));
                lock (gates[number % gates.Length])
                {
                    StatisticsExtensions.AddRoundedAndClear(statistics.MomentsOf(number), moments);
                }
            }
        });
        return statistics;

        static IEnumerable<StateInContext> FirstStates(Alignment alignment) =>
            StateSegments(alignment).Select(visit => visit.Context).Where(context => context.Position == 0);
    }

    /// <summary>Σ [x, x², 1].</summary>
    public Span<double> MomentsOf(int context) => totals.AsSpan(context * momentsPerContext, momentsPerContext);

    /// <summary>The moments of several contexts together.</summary>
    public double[] PooledMoments(IEnumerable<int> contexts)
    {
        var pooled = new double[momentsPerContext];
        foreach (int context in contexts)
        {
            TensorPrimitives.Add(pooled, MomentsOf(context), pooled);
        }

        return pooled;
    }

    /// <summary>Each position of each phone in turn, and its frames.</summary>
    public static IEnumerable<(StateInContext Context, int Start, int End)> StateSegments(Alignment alignment)
    {
        for (int index = 0; index < alignment.Phones.Length; index++)
        {
            // Silence and the filler ignore their neighbours.
            int phone = alignment.Phones[index].Phone;
            (int left, int right) = phone < PhoneSet.FirstSpeechPhone ? (0, 0) : alignment.ContextOf(index);
            for (int position = 0; position < alignment.StatesPerPhone; position++)
            {
                (int start, int end) = alignment.FramesOf(index, position);
                yield return (new StateInContext(left, phone, right, position), start, end);
            }
        }
    }
}
