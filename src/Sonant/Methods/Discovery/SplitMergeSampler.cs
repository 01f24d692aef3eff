using System.Numerics.Tensors;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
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
internal sealed class SplitMergeSampler
{
    // Softens the allocation, so that a split which sweeps have sharpened is still one that could be proposed, and so undone.
    private const double AllocationScale = 0.25;

    private readonly GibbsChain chain;
    private readonly UnitPrior prior;
    private readonly double segmentWeight;
    private readonly Alignment?[] alignments;
    private readonly SegmentStatistics[] segments;
    private readonly List<SegmentCluster> clusters = [];
    private readonly double[] mergedMoments;

    public SplitMergeSampler(GibbsChain chain, FeatureProjection projection, double weight)
    {
        (this.chain, this.segmentWeight) = (chain, weight);
        var all = new DiagonalMoments(projection.OutputDimension);
        alignments = [.. chain.TrainingSet.Utterances.Select(utterance => utterance.Alignment)];
        var found = new SegmentStatistics[alignments.Length][];
        chain.Workers.ForEach(found.Length, () => new Matrix(0, 0), (index, features) =>
            found[index] = SegmentsOf(chain.TrainingSet.Utterances[index], alignments[index], projection, features));
        foreach (SegmentStatistics segment in found.SelectMany(each => each))
        {
            for (int position = 0; position < UnitHmm.StateCount; position++)
            {
                TensorPrimitives.Add(
                    all.Totals, segment.Moments.AsSpan(position * all.Totals.Length, all.Totals.Length), all.Totals);
            }
        }

        (prior, mergedMoments) = (new UnitPrior(all), new double[UnitHmm.StateCount * all.Totals.Length]);
        segments = [.. found.SelectMany(each => each).Where(segment => segment.UnitId != PhoneSet.Silence)];
        foreach (IGrouping<int, SegmentStatistics> unit in segments.GroupBy(segment => segment.UnitId))
        {
            AddCluster(new SegmentCluster(mergedMoments.Length, unit));
        }
    }

    /// <summary>
    /// Each proposal takes two segments at random, and splits their unit or merges their two. Returns the number of units.
    /// </summary>
    public int Run(int proposalCount, Random random)
    {
        for (int left = proposalCount; left > 0 && segments.Length > 1; left--)
        {
            chain.Workers.ThrowIfCancelled();
            int first = random.Next(segments.Length), second = (first + 1 + random.Next(segments.Length - 1)) % segments.Length;
            ProposeSplitOrMerge(segments[first], segments[second], Math.Log(1 - random.NextDouble()), random);
        }

        foreach ((int index, SegmentCluster group) in clusters.Index())
        {
            group.Members.ForEach(segment => segment.UnitId = PhoneSet.FirstSpeechPhone + index);
        }

        foreach ((TrainingUtterance utterance, Alignment? path) in chain.TrainingSet.Utterances.Zip(alignments))
        {
            utterance.Alignment = path;
        }

        return clusters.Count;
    }

    private static SegmentStatistics[] SegmentsOf(TrainingUtterance utterance, Alignment? path, FeatureProjection projection, Matrix features)
    {
        utterance.Project(projection, features.Reshape(utterance.FrameCount, projection.OutputDimension).Values);
        int width = (2 * projection.OutputDimension) + 1;
        SegmentStatistics Gather(Alignment alignment, int index)
        {
            var moments = new double[UnitHmm.StateCount * width];
            for (int position = 0; position < UnitHmm.StateCount; position++)
            {
                (int start, int end) = alignment.FramesOf(index, position);
                DiagonalMoments.Add(moments.AsSpan(position * width, width), features.RowRange(start, end - start));
            }

            return new SegmentStatistics(alignment.Phones, index, moments);
        }

        return path is null ? [] : [.. path.Phones.Select((_, index) => Gather(path, index))];
    }

    private void ProposeSplitOrMerge(SegmentStatistics first, SegmentStatistics second, double logThreshold, Random random)
    {
        (SegmentCluster one, SegmentCluster other) = (first.Cluster!, second.Cluster!);
        if (one != other)
        {
            // The chance of the reverse split can only lower the ratio, so most merges fail without its being worked out.
            double gain = -SplitLogRatio(one, other);
            if (gain > logThreshold && gain + (segmentWeight * AllocateSequentially(first, second, random).LogChance) > logThreshold)
            {
                clusters.RemoveAll(group => group == one || group == other);
                AddCluster(new SegmentCluster(mergedMoments.Length, [.. one.Members, .. other.Members]));
            }
        }
        else if (clusters.Count + PhoneSet.FirstSpeechPhone < UnitHmm.MaxUnitCount
            && AllocateSequentially(first, second, random) is var (left, right, logChance)
            && SplitLogRatio(left, right) - (segmentWeight * logChance) > logThreshold)
        {
            clusters.Remove(one);
            AddCluster(left);
            AddCluster(right);
        }
    }

    // Deals the rest of the two segments' units to one or the other, in random order. If their units differ, it only works out
    // the chance of dealing them as they are.
    private (SegmentCluster Left, SegmentCluster Right, double LogChance) AllocateSequentially(SegmentStatistics first, SegmentStatistics second, Random random)
    {
        bool splits = first.Cluster == second.Cluster;
        SegmentStatistics[] rest = [.. first.Cluster!.Members, .. splits ? [] : second.Cluster!.Members];
        random.Shuffle(rest);
        (SegmentCluster left, SegmentCluster right) = (new SegmentCluster(mergedMoments.Length, [first]), new SegmentCluster(mergedMoments.Length, [second]));
        (double leftEvidence, double rightEvidence) = (LogEvidence(left.Moments, 1, 1), LogEvidence(right.Moments, 1, 1));
        double logChance = 0;
        foreach (SegmentStatistics segment in rest.Where(each => each != first && each != second))
        {
            (double withLeft, double withRight) = (LogEvidenceWith(left, segment), LogEvidenceWith(right, segment));
            double logOdds = Math.Log((double)left.Members.Count / right.Members.Count)
                + (AllocationScale * (withLeft - leftEvidence - (withRight - rightEvidence)));
            bool goesLeft = splits ? random.SampleBernoulli(logOdds) : segment.Cluster == first.Cluster;
            logChance -= LogDomain.Add(0, goesLeft ? -logOdds : logOdds);
            (goesLeft ? left : right).Add(segment);
            (leftEvidence, rightEvidence) = goesLeft ? (withLeft, rightEvidence) : (leftEvidence, withRight);
        }

        return (left, right, logChance);
    }

    // The log posterior of two units over that of their union.
    private double SplitLogRatio(SegmentCluster one, SegmentCluster other)
    {
        TensorPrimitives.Add(one.Moments, other.Moments, mergedMoments);
        return LogPosterior(one.Moments, one.Members.Count) + LogPosterior(other.Moments, other.Members.Count)
            - LogPosterior(mergedMoments, one.Members.Count + other.Members.Count);
    }

    private double LogPosterior(double[] moments, int count) =>
        Math.Log(chain.Concentration) + GammaLn(1 + (segmentWeight * (count - 1))) + LogEvidence(moments, count, segmentWeight);

    private double LogEvidenceWith(SegmentCluster cluster, SegmentStatistics segment)
    {
        TensorPrimitives.Add(cluster.Moments, segment.Moments, mergedMoments);
        return LogEvidence(mergedMoments, cluster.Members.Count + 1, 1);
    }

    private double LogEvidence(double[] moments, int count, double weightPerSegment)
    {
        double sum = 0;
        for (int position = 0; position < UnitHmm.StateCount; position++)
        {
            sum += prior.LogMarginalLikelihood(moments.AsSpan(position * prior.MomentsLength, prior.MomentsLength), count, weightPerSegment);
        }

        return sum;
    }

    private void AddCluster(SegmentCluster cluster)
    {
        clusters.Add(cluster);
        cluster.Members.ForEach(segment => segment.Cluster = cluster);
    }

    private sealed class SegmentStatistics(AlignedPhone[] phones, int index, double[] moments)
    {
        /// <summary>Those of each state in turn.</summary>
        public double[] Moments => moments;

        public SegmentCluster? Cluster { get; set; }

        public int UnitId
        {
            get => phones[index].Phone;
            set => phones[index] = phones[index] with { Phone = value };
        }
    }

    private sealed class SegmentCluster
    {
        public SegmentCluster(int length, IEnumerable<SegmentStatistics> members)
        {
            Moments = new double[length];
            foreach (SegmentStatistics segment in members)
            {
                Add(segment);
            }
        }

        public double[] Moments { get; }

        public List<SegmentStatistics> Members { get; } = [];

        public void Add(SegmentStatistics segment)
        {
            Members.Add(segment);
            TensorPrimitives.Add(Moments, segment.Moments, Moments);
        }
    }
}
