using System.Numerics.Tensors;
using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Numerics;
using Sonant.Training;
using static MathNet.Numerics.SpecialFunctions;

namespace Sonant.Discovery;

/// <summary>
/// Metropolis-Hastings moves that split a unit or merge two, by sequential allocation (Dahl 2003). Boundaries and states stay as
/// they are. Each state has one Gaussian, which is integrated out.
/// </summary>
/// <remarks>
/// No HMM fits speech exactly, so with enough of it every split would pay. Each segment therefore counts for a weight, which
/// coarsens the posterior (Miller and Dunson 2019). With a weight of 1 the moves are exact.
/// </remarks>
internal sealed class SplitMerge
{
    // Softens the allocation, so that a split which sweeps have sharpened is still one that could be proposed, and so undone.
    private const double Sharpness = 0.25;

    private readonly UnitChain chain;
    private readonly UnitPrior prior;
    private readonly double weight;
    private readonly Alignment?[] paths;
    private readonly Segment[] segments;
    private readonly List<Group> groups = [];
    private readonly double[] joined;

    public SplitMerge(UnitChain chain, Projection projection, double weight)
    {
        (this.chain, this.weight) = (chain, weight);
        var all = new Moments(projection.Dimension);
        paths = [.. chain.Set.Utterances.Select(utterance => utterance.Alignment)];
        var found = new Segment[paths.Length][];
        chain.Workers.ForEach(found.Length, () => new Matrix(0, 0), (index, features) =>
            found[index] = SegmentsOf(chain.Set.Utterances[index], paths[index], projection, features));
        foreach (Segment segment in found.SelectMany(each => each))
        {
            for (int position = 0; position < Unit.States; position++)
            {
                TensorPrimitives.Add(
                    all.Totals, segment.Moments.AsSpan(position * all.Totals.Length, all.Totals.Length), all.Totals);
            }
        }

        (prior, joined) = (new UnitPrior(all), new double[Unit.States * all.Totals.Length]);
        segments = [.. found.SelectMany(each => each).Where(segment => segment.Label != PhoneSet.Silence)];
        foreach (IGrouping<int, Segment> unit in segments.GroupBy(segment => segment.Label))
        {
            Adopt(new Group(joined.Length, unit));
        }
    }

    /// <summary>
    /// Each proposal takes two segments at random, and splits their unit or merges their two. Returns the number of units.
    /// </summary>
    public int Run(int proposals, Random random)
    {
        for (int left = proposals; left > 0 && segments.Length > 1; left--)
        {
            chain.Workers.ThrowIfCancelled();
            int first = random.Next(segments.Length), second = (first + 1 + random.Next(segments.Length - 1)) % segments.Length;
            Propose(segments[first], segments[second], Math.Log(1 - random.NextDouble()), random);
        }

        foreach ((int index, Group group) in groups.Index())
        {
            group.Members.ForEach(segment => segment.Label = PhoneSet.FirstSpoken + index);
        }

        foreach ((TrainingUtterance utterance, Alignment? path) in chain.Set.Utterances.Zip(paths))
        {
            utterance.Alignment = path;
        }

        return groups.Count;
    }

    private static Segment[] SegmentsOf(TrainingUtterance utterance, Alignment? path, Projection projection, Matrix features)
    {
        utterance.Project(projection, features.Reshape(utterance.Frames, projection.Dimension).Values);
        int width = (2 * projection.Dimension) + 1;
        Segment Gather(Alignment alignment, int index)
        {
            var moments = new double[Unit.States * width];
            for (int position = 0; position < Unit.States; position++)
            {
                (int start, int end) = alignment.FramesOf(index, position);
                Moments.Add(moments.AsSpan(position * width, width), features.RowRange(start, end - start));
            }

            return new Segment(alignment.Phones, index, moments);
        }

        return path is null ? [] : [.. path.Phones.Select((_, index) => Gather(path, index))];
    }

    private void Propose(Segment first, Segment second, double logThreshold, Random random)
    {
        (Group one, Group other) = (first.Group!, second.Group!);
        if (one != other)
        {
            // The chance of the reverse split can only lower the ratio, so most merges fail without its being worked out.
            double gain = -SplitGain(one, other);
            if (gain > logThreshold && gain + (weight * Allocate(first, second, random).LogChance) > logThreshold)
            {
                groups.RemoveAll(group => group == one || group == other);
                Adopt(new Group(joined.Length, [.. one.Members, .. other.Members]));
            }
        }
        else if (groups.Count + PhoneSet.FirstSpoken < Unit.Most
            && Allocate(first, second, random) is var (left, right, logChance)
            && SplitGain(left, right) - (weight * logChance) > logThreshold)
        {
            groups.Remove(one);
            Adopt(left);
            Adopt(right);
        }
    }

    // Deals the rest of the two segments' units to one or the other, in random order. If their units differ, it only works out
    // the chance of dealing them as they are.
    private (Group Left, Group Right, double LogChance) Allocate(Segment first, Segment second, Random random)
    {
        bool splits = first.Group == second.Group;
        Segment[] rest = [.. first.Group!.Members, .. splits ? [] : second.Group!.Members];
        random.Shuffle(rest);
        (Group left, Group right) = (new Group(joined.Length, [first]), new Group(joined.Length, [second]));
        (double leftEvidence, double rightEvidence) = (Evidence(left.Moments, 1, 1), Evidence(right.Moments, 1, 1));
        double logChance = 0;
        foreach (Segment segment in rest.Where(each => each != first && each != second))
        {
            (double withLeft, double withRight) = (EvidenceWith(left, segment), EvidenceWith(right, segment));
            double logOdds = Math.Log((double)left.Members.Count / right.Members.Count)
                + (Sharpness * (withLeft - leftEvidence - (withRight - rightEvidence)));
            bool goesLeft = splits ? random.Flip(logOdds) : segment.Group == first.Group;
            logChance -= LogDomain.Add(0, goesLeft ? -logOdds : logOdds);
            (goesLeft ? left : right).Add(segment);
            (leftEvidence, rightEvidence) = goesLeft ? (withLeft, rightEvidence) : (leftEvidence, withRight);
        }

        return (left, right, logChance);
    }

    // The log posterior of two units over that of their union.
    private double SplitGain(Group one, Group other)
    {
        TensorPrimitives.Add(one.Moments, other.Moments, joined);
        return LogPosterior(one.Moments, one.Members.Count) + LogPosterior(other.Moments, other.Members.Count)
            - LogPosterior(joined, one.Members.Count + other.Members.Count);
    }

    private double LogPosterior(double[] moments, int count) =>
        Math.Log(chain.Concentration) + GammaLn(1 + (weight * (count - 1))) + Evidence(moments, count, weight);

    private double EvidenceWith(Group group, Segment segment)
    {
        TensorPrimitives.Add(group.Moments, segment.Moments, joined);
        return Evidence(joined, group.Members.Count + 1, 1);
    }

    private double Evidence(double[] moments, int count, double each)
    {
        double sum = 0;
        for (int position = 0; position < Unit.States; position++)
        {
            sum += prior.LogEvidence(moments.AsSpan(position * prior.Width, prior.Width), count, each);
        }

        return sum;
    }

    private void Adopt(Group group)
    {
        groups.Add(group);
        group.Members.ForEach(segment => segment.Group = group);
    }

    private sealed class Segment(AlignedPhone[] utterance, int index, double[] moments)
    {
        /// <summary>Those of each state in turn.</summary>
        public double[] Moments => moments;

        public Group? Group { get; set; }

        public int Label
        {
            get => utterance[index].Phone;
            set => utterance[index] = utterance[index] with { Phone = value };
        }
    }

    private sealed class Group
    {
        public Group(int length, IEnumerable<Segment> members)
        {
            Moments = new double[length];
            foreach (Segment segment in members)
            {
                Add(segment);
            }
        }

        public double[] Moments { get; }

        public List<Segment> Members { get; } = [];

        public void Add(Segment segment)
        {
            Members.Add(segment);
            TensorPrimitives.Add(Moments, segment.Moments, Moments);
        }
    }
}
