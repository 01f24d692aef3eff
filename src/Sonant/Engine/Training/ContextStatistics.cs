using System.Numerics.Tensors;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>An untied triphone state: a position in a phone between two values of <see cref="Neighbour"/>.</summary>
internal readonly record struct StateInContext(int Left, int Phone, int Right, int Position);

/// <summary>
/// The statistics from which a context tree is built: the moments of the frames of every untied triphone state that the
/// alignments hold. A context, in this class, is the index of such a state in <see cref="Contexts"/>.
/// </summary>
internal sealed class ContextStatistics : IStatistics
{
    // The contexts share this many locks, which is enough for threads seldom to wait.
    private const int LockCount = 256;

    private readonly double[] totals;
    private readonly int momentsPerContext;

    public ContextStatistics(IReadOnlyList<StateInContext> contexts, int dimension)
    {
        Contexts = contexts;
        momentsPerContext = (2 * dimension) + 1;
        totals = new double[contexts.Count * momentsPerContext];
    }

    public IReadOnlyList<StateInContext> Contexts { get; }

    public Span<double> Totals => totals;

    /// <summary>Accumulates the statistics of a set from its stored alignments.</summary>
    public static ContextStatistics Accumulate(TrainingSet set, FeatureProjection projection, Workers workers)
    {
        // The positions of a triphone get consecutive contexts, so only the first needs to be looked up.
        int statesPerPhone = set.Utterances.FirstOrDefault(utterance => utterance.IsAligned)?.Alignment!.StatesPerPhone ?? 0;
        List<StateInContext> contexts = [];
        Dictionary<StateInContext, int> contextOfFirstState = [];
        foreach (StateInContext firstState in FindTriphones(set, workers))
        {
            contextOfFirstState.Add(firstState, contexts.Count);
            contexts.AddRange(Enumerable.Range(0, statesPerPhone).Select(position => firstState with { Position = position }));
        }

        var statistics = new ContextStatistics(contexts, projection.OutputDimension);
        statistics.AddFrames(set, projection, contextOfFirstState, workers);
        return statistics;
    }

    /// <summary>The untied state and the frames of each position of each phone, in order.</summary>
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

    /// <summary>The moments Σ [x, x², 1] of a context's frames.</summary>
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

    // Returns the first state of each distinct triphone in the alignments, in order of first occurrence.
    private static IEnumerable<StateInContext> FindTriphones(TrainingSet set, Workers workers)
    {
        var firstStatesByShard = new StateInContext[set.Shards.Count][];
        workers.ForEach(set.Shards.Count, shard =>
        {
            IEnumerable<Alignment> alignments = set.Shards[shard].Select(utterance => utterance.Alignment).OfType<Alignment>();
            IEnumerable<StateInContext> states = alignments.SelectMany(StateSegments).Select(segment => segment.Context);
            firstStatesByShard[shard] = [.. states.Where(state => state.Position == 0).Distinct()];
        });
        return firstStatesByShard.SelectMany(firstStates => firstStates).Distinct();
    }

    // These statistics are too large for each thread to have a copy. The threads share them, and round what they add so that the
    // sums do not depend on the order.
    private void AddFrames(
        TrainingSet set, FeatureProjection projection, Dictionary<StateInContext, int> contextOfFirstState, Workers workers)
    {
        Lock[] locks = [.. Enumerable.Range(0, LockCount).Select(_ => new Lock())];
        workers.ForEach(set.Utterances.Count, () => (new Matrix(0, 0), new double[momentsPerContext]), (index, buffers) =>
        {
            TrainingUtterance utterance = set.Utterances[index];
            if (utterance.Alignment is not { } alignment)
            {
                return;
            }

            (Matrix features, double[] segmentMoments) = buffers;
            utterance.Project(projection, features.Reshape(utterance.FrameCount, projection.OutputDimension).Values);
            foreach ((StateInContext state, int start, int end) in StateSegments(alignment))
            {
                int context = contextOfFirstState[state with { Position = 0 }] + state.Position;
                DiagonalMoments.Add(segmentMoments, features.RowRange(start, end - start));
                lock (locks[context % LockCount])
                {
                    StatisticsExtensions.AddRoundedAndClear(MomentsOf(context), segmentMoments);
                }
            }
        });
    }
}
