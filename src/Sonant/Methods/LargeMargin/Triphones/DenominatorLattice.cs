using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// An utterance's right path and a lattice of its rivals, with all times fixed, for the sequence margin of tied states. Only the
/// emission scores change from pass to pass. They are kept in cells: one for each state at each frame where some path has it.
/// </summary>
internal sealed class DenominatorLattice
{
    // Slopes below this change no estimate.
    private const float MinGradient = 2e-3f;

    private readonly ScoredArc[] links;
    private readonly ScoredArc[] referenceLinks;
    private readonly CellRange[] visits;
    private readonly CellRun[] runs;
    private readonly (int Start, int End)[] unknownWordSpans;
    private readonly int nodeCount, cellCount;

    /// <param name="competitors">The phones of a lattice. The right path is added where it is missing.</param>
    /// <param name="reference">The right path.</param>
    /// <param name="hmms">Of both.</param>
    /// <param name="bigram">As <see cref="PhoneBigram"/> gives.</param>
    /// <param name="margin">Is added to a rival for each frame at which its phone is wrong.</param>
    public DenominatorLattice(IEnumerable<PhoneArc> competitors, PhoneArc[] reference, HmmSet hmms, Matrix bigram, float margin)
    {
        int[] rightPhones = [.. reference.SelectMany(each => Enumerable.Repeat(each.Phone.Phone, each.To.Frame - each.From.Frame))];

        // A fixed order makes the sums independent of the order in which a search found the phones.
        PhoneArc[] all =
        [
            .. reference.Concat(competitors).DistinctBy(each => (each.From, each.Phone.Phone, each.To))
                .OrderBy(each => (each.From.SortKey, each.To.SortKey, each.Phone.Phone)),
        ];
        (Dictionary<TimedState, CellRange> places, runs, cellCount) = LayOutCells([.. all.SelectMany(each => each.Phone.StateSegments)]);
        Dictionary<PhoneJunction, int> numbers = all.SelectMany(each => new[] { each.From, each.To }).Distinct()
            .OrderBy(junction => junction.SortKey).Index().ToDictionary(each => each.Item, each => each.Index);
        List<CellRange> allVisits = [];
        ScoredArc LinkOf(PhoneArc link)
        {
            (int first, TimedPhone phone) = (allVisits.Count, link.Phone);
            allVisits.AddRange(link.Phone.StateSegments.Select(visit => places[visit]));
            float score = bigram[PhoneLabels.LabelOf(link.From.LeftPhone), PhoneLabels.LabelOf(phone.Phone)]
                + (margin * (phone.End - phone.Start - rightPhones.AsSpan(phone.Start..phone.End).Count(phone.Phone)))
                + link.Phone.StateSegments.Sum(
                    visit => ((visit.End - visit.Start - 1) * hmms.LogLoop[visit.State]) + hmms.LogExit[visit.State]);
            return new ScoredArc(numbers[link.From], numbers[link.To], score, first..allVisits.Count);
        }

        (links, referenceLinks, nodeCount) = (Array.ConvertAll(all, LinkOf), Array.ConvertAll(reference, LinkOf), numbers.Count);
        unknownWordSpans = [.. reference.Where(each => each.Phone.Phone == PhoneSet.Filler).Select(each => (each.From.Frame, each.To.Frame))];
        visits = [.. allVisits];
    }

    /// <summary>
    /// Returns the loss: the soft-max of all paths less the right path's score, both scaled. Adds each cell's posterior among all
    /// paths less that in the right one, except during unknown words.
    /// </summary>
    /// <param name="scores">The model's.</param>
    /// <param name="features">The utterance's.</param>
    /// <param name="scale">Of the soft-max.</param>
    /// <param name="firstFrame">Is added to the frames of the slopes.</param>
    /// <param name="gradients">Takes them.</param>
    /// <param name="scratch">Room to work in.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(
        FrameScores scores, MatrixView features, float scale, int firstFrame, StructList<Occupancy> gradients, StructList<double> scratch)
    {
        scratch.Clear();
        Span<double> all = scratch.Extend((2 * (cellCount + 1 + nodeCount)) + links.Length);
        Span<double> sums = all[..(cellCount + 1)], changes = all.Slice(cellCount + 1, cellCount + 1), linkScores = all[^links.Length..];
        Span<double> forward = all.Slice(2 * (cellCount + 1), nodeCount), backward = all.Slice((2 * (cellCount + 1)) + nodeCount, nodeCount);
        SumCellScores(scores, features, sums);
        changes.Clear();
        forward.Fill(double.NegativeInfinity);
        backward.Fill(double.NegativeInfinity);
        forward[0] = backward[^1] = 0;
        for (int i = 0; i < links.Length; i++)
        {
            ref ScoredArc link = ref links[i];
            linkScores[i] = scale * ScoreOf(link, sums);
            forward[link.To] = LogDomain.Add(forward[link.To], forward[link.From] + linkScores[i]);
        }

        for (int i = links.Length - 1; i >= 0; i--)
        {
            ref ScoredArc link = ref links[i];
            double onward = linkScores[i] + backward[link.To], posterior = Math.Exp(forward[link.From] + onward - forward[^1]);
            backward[link.From] = LogDomain.Add(backward[link.From], onward);
            AddOccupancy(link, posterior, changes);
        }

        double loss = forward[^1];
        foreach (ScoredArc link in referenceLinks)
        {
            loss -= scale * ScoreOf(link, sums);
            AddOccupancy(link, -1, changes);
        }

        AddGradients(changes, firstFrame, gradients);
        return loss;
    }

    // The cells of a state are in order of frame, with no gap inside a visit. Runs are cut and sorted by blocks of frames.
    private static (Dictionary<TimedState, CellRange> Visits, CellRun[] Runs, int Cells) LayOutCells(HashSet<TimedState> states)
    {
        (Dictionary<TimedState, CellRange> visits, List<CellRun> runs, int cells, TimedState covered) = ([], [], 0, new(-1, 0, 0));
        foreach (TimedState visit in states.OrderBy(each => ((long)each.State << 32) + each.Start))
        {
            covered = visit.State == covered.State && visit.Start <= covered.End ? covered : visit with { End = visit.Start };
            for (int frame = covered.End; frame < visit.End; frame++, cells++)
            {
                if (frame % Panel.Width == 0 || frame == covered.Start)
                {
                    runs.Add(new CellRun(visit.State, frame, 0, cells));
                }

                CollectionsMarshal.AsSpan(runs)[^1].Length++;
            }

            covered = covered with { End = Math.Max(covered.End, visit.End) };
            visits[visit] = new CellRange(cells - (covered.End - visit.Start), cells - (covered.End - visit.End));
        }

        return (visits, [.. runs.OrderBy(run => run.StartFrame / Panel.Width)], cells);
    }

    // Leaves the sum of the scores of the cells before each.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumCellScores(FrameScores scores, MatrixView features, Span<double> sums)
    {
        for (int first = 0, last; first < runs.Length; first = last)
        {
            int block = runs[first].StartFrame / Panel.Width;
            scores.LoadBlock(features, block * Panel.Width);
            for (last = first; last < runs.Length && runs[last].StartFrame / Panel.Width == block; last++)
            {
                scores.Request(runs[last].State);
            }

            foreach (CellRun run in runs.AsSpan(first..last))
            {
                ReadOnlySpan<float> row = scores.RowOf(run.State).Slice(run.StartFrame % Panel.Width, run.Length);
                for (int i = 0; i < row.Length; i++)
                {
                    sums[run.FirstCell + i + 1] = row[i];
                }
            }
        }

        sums[0] = 0;
        PrefixSumInPlace(sums);
    }

    private static void PrefixSumInPlace(Span<double> values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            values[i] += values[i - 1];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGradients(Span<double> changes, int firstFrame, StructList<Occupancy> gradients)
    {
        PrefixSumInPlace(changes);
        foreach (CellRun run in runs)
        {
            for (int i = 0; i < run.Length; i++)
            {
                if (Math.Abs(changes[run.FirstCell + i]) > MinGradient && IsOutsideUnknownWords(run.StartFrame + i))
                {
                    gradients.Add(new Occupancy(firstFrame + run.StartFrame + i, run.State, (float)changes[run.FirstCell + i]));
                }
            }
        }
    }

    private bool IsOutsideUnknownWords(int frame)
    {
        foreach ((int start, int end) in unknownWordSpans)
        {
            if (frame >= start && frame < end)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ScoreOf(in ScoredArc link, ReadOnlySpan<double> sums)
    {
        double score = link.GraphScore;
        foreach (CellRange visit in visits.AsSpan(link.Visits))
        {
            score += sums[visit.End] - sums[visit.Start];
        }

        return score;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddOccupancy(in ScoredArc link, double weight, Span<double> changes)
    {
        foreach (CellRange visit in visits.AsSpan(link.Visits))
        {
            changes[visit.Start] += weight;
            changes[visit.End] -= weight;
        }
    }

    /// <summary>The cells from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
    private readonly record struct CellRange(int Start, int End);

    /// <summary>A phone, whose score is all of the link's but the emissions.</summary>
    private readonly record struct ScoredArc(int From, int To, float GraphScore, Range Visits);

    /// <summary>Cells from <paramref name="FirstCell"/> on, which hold a state at frames from <paramref name="StartFrame"/> on.</summary>
    private record struct CellRun(int State, int StartFrame, int Length, int FirstCell);
}
