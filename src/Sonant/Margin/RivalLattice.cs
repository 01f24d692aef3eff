using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Numerics;

namespace Sonant.Margin;

/// <summary>
/// An utterance's right path and a lattice of its rivals, with all times fixed, for the sequence margin of tied states. Only the
/// emission scores change from pass to pass. They are kept in cells: one for each state at each frame where some path has it.
/// </summary>
internal sealed class RivalLattice
{
    // Slopes below this change no estimate.
    private const float Negligible = 2e-3f;

    private readonly Link[] links;
    private readonly Link[] rightLinks;
    private readonly Visit[] visits;
    private readonly Run[] runs;
    private readonly (int Start, int End)[] unknown;
    private readonly int nodes, cells;

    /// <param name="rivals">The phones of a lattice. The right path is added where it is missing.</param>
    /// <param name="right">The right path.</param>
    /// <param name="hmms">Of both.</param>
    /// <param name="bigram">As <see cref="PhoneBigram"/> gives.</param>
    /// <param name="margin">Is added to a rival for each frame at which its phone is wrong.</param>
    public RivalLattice(IEnumerable<LatticePhone> rivals, LatticePhone[] right, HmmSet hmms, Matrix bigram, float margin)
    {
        int[] rightPhones = [.. right.SelectMany(each => Enumerable.Repeat(each.Phone.Phone, each.To.Frame - each.From.Frame))];

        // A fixed order makes the sums independent of the order in which a search found the phones.
        LatticePhone[] all =
        [
            .. right.Concat(rivals).DistinctBy(each => (each.From, each.Phone.Phone, each.To))
                .OrderBy(each => (each.From.Order, each.To.Order, each.Phone.Phone)),
        ];
        (Dictionary<TimedState, Visit> places, runs, cells) = LayOut([.. all.SelectMany(each => each.Phone.Visits)]);
        Dictionary<Junction, int> numbers = all.SelectMany(each => new[] { each.From, each.To }).Distinct()
            .OrderBy(junction => junction.Order).Index().ToDictionary(each => each.Item, each => each.Index);
        List<Visit> allVisits = [];
        Link LinkOf(LatticePhone link)
        {
            (int first, TimedPhone phone) = (allVisits.Count, link.Phone);
            allVisits.AddRange(link.Phone.Visits.Select(visit => places[visit]));
            float score = bigram[PhoneLabels.Of(link.From.Left), PhoneLabels.Of(phone.Phone)]
                + (margin * (phone.End - phone.Start - rightPhones.AsSpan(phone.Start..phone.End).Count(phone.Phone)))
                + link.Phone.Visits.Sum(
                    visit => ((visit.End - visit.Start - 1) * hmms.LogLoop[visit.State]) + hmms.LogExit[visit.State]);
            return new Link(numbers[link.From], numbers[link.To], score, first..allVisits.Count);
        }

        (links, rightLinks, nodes) = (Array.ConvertAll(all, LinkOf), Array.ConvertAll(right, LinkOf), numbers.Count);
        unknown = [.. right.Where(each => each.Phone.Phone == PhoneSet.Filler).Select(each => (each.From.Frame, each.To.Frame))];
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
    /// <param name="slopes">Takes them.</param>
    /// <param name="work">Room to work in.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(
        FrameScores scores, MatrixView features, float scale, int firstFrame, Growable<Occupancy> slopes, Growable<double> work)
    {
        work.Clear();
        Span<double> all = work.Extend((2 * (cells + 1 + nodes)) + links.Length);
        Span<double> sums = all[..(cells + 1)], changes = all.Slice(cells + 1, cells + 1), linkScores = all[^links.Length..];
        Span<double> forward = all.Slice(2 * (cells + 1), nodes), backward = all.Slice((2 * (cells + 1)) + nodes, nodes);
        SumCells(scores, features, sums);
        changes.Clear();
        forward.Fill(double.NegativeInfinity);
        backward.Fill(double.NegativeInfinity);
        forward[0] = backward[^1] = 0;
        for (int i = 0; i < links.Length; i++)
        {
            ref Link link = ref links[i];
            linkScores[i] = scale * ScoreOf(link, sums);
            forward[link.To] = LogDomain.Add(forward[link.To], forward[link.From] + linkScores[i]);
        }

        for (int i = links.Length - 1; i >= 0; i--)
        {
            ref Link link = ref links[i];
            double onward = linkScores[i] + backward[link.To], posterior = Math.Exp(forward[link.From] + onward - forward[^1]);
            backward[link.From] = LogDomain.Add(backward[link.From], onward);
            Occupy(link, posterior, changes);
        }

        double loss = forward[^1];
        foreach (Link link in rightLinks)
        {
            loss -= scale * ScoreOf(link, sums);
            Occupy(link, -1, changes);
        }

        AddSlopes(changes, firstFrame, slopes);
        return loss;
    }

    // The cells of a state are in order of frame, with no gap inside a visit. Runs are cut and sorted by blocks of frames.
    private static (Dictionary<TimedState, Visit> Visits, Run[] Runs, int Cells) LayOut(HashSet<TimedState> states)
    {
        (Dictionary<TimedState, Visit> visits, List<Run> runs, int cells, TimedState covered) = ([], [], 0, new(-1, 0, 0));
        foreach (TimedState visit in states.OrderBy(each => ((long)each.State << 32) + each.Start))
        {
            covered = visit.State == covered.State && visit.Start <= covered.End ? covered : visit with { End = visit.Start };
            for (int frame = covered.End; frame < visit.End; frame++, cells++)
            {
                if (frame % Panel.Width == 0 || frame == covered.Start)
                {
                    runs.Add(new Run(visit.State, frame, 0, cells));
                }

                CollectionsMarshal.AsSpan(runs)[^1].Length++;
            }

            covered = covered with { End = Math.Max(covered.End, visit.End) };
            visits[visit] = new Visit(cells - (covered.End - visit.Start), cells - (covered.End - visit.End));
        }

        return (visits, [.. runs.OrderBy(run => run.Start / Panel.Width)], cells);
    }

    // Leaves the sum of the scores of the cells before each.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumCells(FrameScores scores, MatrixView features, Span<double> sums)
    {
        for (int first = 0, last; first < runs.Length; first = last)
        {
            int block = runs[first].Start / Panel.Width;
            scores.Load(features, block * Panel.Width);
            for (last = first; last < runs.Length && runs[last].Start / Panel.Width == block; last++)
            {
                scores.Request(runs[last].State);
            }

            foreach (Run run in runs.AsSpan(first..last))
            {
                ReadOnlySpan<float> row = scores.RowOf(run.State).Slice(run.Start % Panel.Width, run.Length);
                for (int i = 0; i < row.Length; i++)
                {
                    sums[run.Cell + i + 1] = row[i];
                }
            }
        }

        sums[0] = 0;
        Accumulate(sums);
    }

    private static void Accumulate(Span<double> values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            values[i] += values[i - 1];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSlopes(Span<double> changes, int firstFrame, Growable<Occupancy> slopes)
    {
        Accumulate(changes);
        foreach (Run run in runs)
        {
            for (int i = 0; i < run.Length; i++)
            {
                if (Math.Abs(changes[run.Cell + i]) > Negligible && IsKnown(run.Start + i))
                {
                    slopes.Add(new Occupancy(firstFrame + run.Start + i, run.State, (float)changes[run.Cell + i]));
                }
            }
        }
    }

    private bool IsKnown(int frame)
    {
        foreach ((int start, int end) in unknown)
        {
            if (frame >= start && frame < end)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ScoreOf(in Link link, ReadOnlySpan<double> sums)
    {
        double score = link.Score;
        foreach (Visit visit in visits.AsSpan(link.Visits))
        {
            score += sums[visit.End] - sums[visit.Start];
        }

        return score;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Occupy(in Link link, double weight, Span<double> changes)
    {
        foreach (Visit visit in visits.AsSpan(link.Visits))
        {
            changes[visit.Start] += weight;
            changes[visit.End] -= weight;
        }
    }

    /// <summary>The cells from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
    private readonly record struct Visit(int Start, int End);

    /// <summary>A phone, whose score is all of the link's but the emissions.</summary>
    private readonly record struct Link(int From, int To, float Score, Range Visits);

    /// <summary>Cells from <paramref name="Cell"/> on, which hold a state at frames from <paramref name="Start"/> on.</summary>
    private record struct Run(int State, int Start, int Length, int Cell);
}
