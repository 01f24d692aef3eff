using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// One utterance's lattice of competing phones or words, with its reference path, for sequence-margin training of tied states.
/// As in boosted MMI, each arc is boosted by its number of frames in error. All phone and state times are fixed, so only the
/// emission scores change from pass to pass.
/// </summary>
internal sealed class DenominatorLattice
{
    // In topological order. Node 0 is the start, and the last node is the end.
    private readonly ScoredArc[] arcs;
    private readonly ScoredArc[] referenceArcs;
    private readonly int nodeCount;

    private readonly EmissionCells cells;

    // The cells of each state of each arc, arc after arc.
    private readonly CellRange[] stateCells;

    // The frames at which the reference is an out-of-vocabulary word. They give no gradients.
    private readonly (int Start, int End)[] unknownWordSpans;

    /// <param name="competitors">The arcs of a decoder's lattice. The reference's arcs are added if they are missing.</param>
    /// <param name="reference">The reference path, which covers every frame.</param>
    /// <param name="hmms">The HMMs of both.</param>
    /// <param name="languageScoreOf">Gives an arc's weighted score under the language model.</param>
    /// <param name="margin">Added to an arc's score for each frame at which its phone differs from the reference's.</param>
    public DenominatorLattice(
        IEnumerable<LatticeArc> competitors,
        LatticeArc[] reference,
        HmmSet hmms,
        Func<LatticeArc, float> languageScoreOf,
        float margin)
    {
        LatticeArc[] allArcs =
        [
            .. reference.Concat(competitors)
                .Distinct(LatticeArc.IgnoringTimes)
                .OrderBy(arc => (arc.From.SortKey, arc.To.SortKey)),
        ];
        Dictionary<PhoneJunction, int> nodeIds = NumberNodes(allArcs);
        nodeCount = nodeIds.Count;

        HashSet<TimedPhone> phones = [.. allArcs.SelectMany(arc => arc.Phones)];
        HashSet<TimedState> stateSegments = [.. phones.SelectMany(phone => phone.StateSegments)];
        (cells, Dictionary<TimedState, CellRange> cellsOfSegment) = EmissionCells.LayOut(stateSegments);

        // Many words share a phone with the same times, so each such phone is looked at once.
        TimedPhone[] referencePhones = [.. reference.SelectMany(arc => arc.Phones)];
        int[] referencePhoneByFrame =
            [.. referencePhones.SelectMany(phone => Enumerable.Repeat(phone.Phone, phone.End - phone.Start))];
        Dictionary<TimedPhone, (float Score, CellRange[] States)> compiledPhones = phones.ToDictionary(
            phone => phone,
            phone => (
                (margin * CountFrameErrors(phone, referencePhoneByFrame)) + HmmTransitionScore(phone, hmms),
                phone.StateSegments.Select(segment => cellsOfSegment[segment]).ToArray()));

        List<CellRange> allStateCells = [];
        ScoredArc CompileArc(LatticeArc arc)
        {
            int firstState = allStateCells.Count;
            float graphScore = languageScoreOf(arc);
            foreach (TimedPhone phone in arc.Phones)
            {
                (float score, CellRange[] states) = compiledPhones[phone];
                graphScore += score;
                allStateCells.AddRange(states);
            }

            return new ScoredArc(nodeIds[arc.From], nodeIds[arc.To], graphScore, firstState..allStateCells.Count);
        }

        arcs = Array.ConvertAll(allArcs, CompileArc);
        referenceArcs = Array.ConvertAll(reference, CompileArc);
        stateCells = [.. allStateCells];
        unknownWordSpans =
            [.. referencePhones.Where(phone => phone.Phone == PhoneSet.Filler).Select(phone => (phone.Start, phone.End))];
    }

    /// <summary>
    /// Runs forward-backward over the lattice. Returns the loss, which is the log-sum of the scaled scores of all paths minus the
    /// scaled score of the reference path.
    /// </summary>
    /// <param name="scores">Scores frames with the current model.</param>
    /// <param name="features">The utterance's frames.</param>
    /// <param name="scale">The scale of the soft-max, which multiplies all scores.</param>
    /// <param name="firstFrame">A number to add to the frame of each gradient.</param>
    /// <param name="gradients">
    /// Receives each state's denominator occupancy minus its numerator occupancy at each frame, except within unknown words.
    /// </param>
    /// <param name="scratch">A work buffer, which is overwritten.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(
        FrameScores scores,
        MatrixView features,
        float scale,
        int firstFrame,
        StructList<Occupancy> gradients,
        StructList<double> scratch)
    {
        int cellEdgeCount = cells.Count + 1;
        scratch.Clear();
        Span<double> unused = scratch.Extend((2 * cellEdgeCount) + (2 * nodeCount) + arcs.Length);
        Span<double> prefixSums = Take(ref unused, cellEdgeCount);
        Span<double> occupancyDeltas = Take(ref unused, cellEdgeCount);
        Span<double> logAlphas = Take(ref unused, nodeCount);
        Span<double> logBetas = Take(ref unused, nodeCount);
        Span<double> arcScores = Take(ref unused, arcs.Length);

        cells.SumScores(scores, features, prefixSums);

        logAlphas.Fill(double.NegativeInfinity);
        logAlphas[0] = 0;
        for (int i = 0; i < arcs.Length; i++)
        {
            ref ScoredArc arc = ref arcs[i];
            arcScores[i] = scale * ScoreOf(arc, prefixSums);
            logAlphas[arc.To] = LogDomain.Add(logAlphas[arc.To], logAlphas[arc.From] + arcScores[i]);
        }

        double logSumOfPaths = logAlphas[^1];
        occupancyDeltas.Clear();
        logBetas.Fill(double.NegativeInfinity);
        logBetas[^1] = 0;
        for (int i = arcs.Length - 1; i >= 0; i--)
        {
            ref ScoredArc arc = ref arcs[i];
            double scoreToEnd = arcScores[i] + logBetas[arc.To];
            double posterior = Math.Exp(logAlphas[arc.From] + scoreToEnd - logSumOfPaths);
            logBetas[arc.From] = LogDomain.Add(logBetas[arc.From], scoreToEnd);
            AddOccupancy(arc, posterior, occupancyDeltas);
        }

        double loss = logSumOfPaths;
        foreach (ScoredArc arc in referenceArcs)
        {
            loss -= scale * ScoreOf(arc, prefixSums);
            AddOccupancy(arc, -1, occupancyDeltas);
        }

        cells.AppendOccupancies(occupancyDeltas, unknownWordSpans, firstFrame, gradients);
        return loss;
    }

    // Numbers the junctions in order of time.
    private static Dictionary<PhoneJunction, int> NumberNodes(LatticeArc[] arcs)
    {
        IEnumerable<PhoneJunction> junctions = arcs.SelectMany(arc => new[] { arc.From, arc.To }).Distinct();
        return junctions.OrderBy(junction => junction.SortKey).Index().ToDictionary(node => node.Item, node => node.Index);
    }

    private static int CountFrameErrors(TimedPhone phone, int[] referencePhoneByFrame)
    {
        ReadOnlySpan<int> referencePhones = referencePhoneByFrame.AsSpan(phone.Start..phone.End);
        return referencePhones.Length - referencePhones.Count(phone.Phone);
    }

    // The log probability of the self-loops and exits within a phone.
    private static float HmmTransitionScore(TimedPhone phone, HmmSet hmms) => phone.StateSegments.Sum(segment =>
        ((segment.End - segment.Start - 1) * hmms.LogLoop[segment.State]) + hmms.LogExit[segment.State]);

    // Cuts a span of the given length off the front of the buffer.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<double> Take(scoped ref Span<double> buffer, int length)
    {
        Span<double> taken = buffer[..length];
        buffer = buffer[length..];
        return taken;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ScoreOf(in ScoredArc arc, ReadOnlySpan<double> prefixSums)
    {
        double score = arc.GraphScore;
        foreach (CellRange range in stateCells.AsSpan(arc.States))
        {
            score += prefixSums[range.End] - prefixSums[range.Start];
        }

        return score;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddOccupancy(in ScoredArc arc, double occupancy, Span<double> occupancyDeltas)
    {
        foreach (CellRange range in stateCells.AsSpan(arc.States))
        {
            occupancyDeltas[range.Start] += occupancy;
            occupancyDeltas[range.End] -= occupancy;
        }
    }

    /// <summary>One phone or word of the lattice.</summary>
    /// <param name="From">The node at which it starts.</param>
    /// <param name="To">The node at which it ends.</param>
    /// <param name="GraphScore">Its score without the emissions: the language model, the margin and the transitions.</param>
    /// <param name="States">The place of its states in <see cref="stateCells"/>.</param>
    private readonly record struct ScoredArc(int From, int To, float GraphScore, Range States);
}
