using System.Numerics.Tensors;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;
using static MathNet.Numerics.SpecialFunctions;

namespace Sonant.Discovery;

/// <summary>
/// Metropolis-Hastings moves that split one unit in two or merge two units, proposed by sequential allocation (Dahl 2003). They
/// change only the segments' units, and leave boundaries and states as they are. Each state is modelled by one Gaussian, which is
/// integrated out.
/// </summary>
/// <remarks>
/// No HMM fits speech exactly, so given enough speech, every split would raise the posterior. Each segment therefore counts for a
/// weight below 1, which coarsens the posterior (Miller and Dunson 2019). With a weight of 1 the moves are exact.
/// </remarks>
internal sealed class SplitMergeSampler
{
    // Scales the log-likelihoods that allocate a segment to one side of a split. Sweeps sharpen a split after it is made; with
    // this softer allocation the sharpened split could still have been proposed, so a merge can still undo it.
    private const double AllocationScale = 0.25;

    private readonly GibbsChain chain;
    private readonly UnitPrior prior;
    private readonly double segmentWeight;
    private readonly Alignment?[] alignments;

    // The segments of all utterances, without those of silence.
    private readonly SegmentStatistics[] segments;

    // One cluster for each speech unit.
    private readonly List<SegmentCluster> clusters = [];

    // A work buffer for the moments of a union of segments.
    private readonly double[] mergedMoments;

    /// <param name="chain">The utterances, with their current alignments.</param>
    /// <param name="projection">The feature transform for utterances that have no speaker-adapted one.</param>
    /// <param name="weight">The weight of each segment, from 0 to 1.</param>
    public SplitMergeSampler(GibbsChain chain, FeatureProjection projection, double weight)
    {
        this.chain = chain;
        segmentWeight = weight;
        alignments = [.. chain.TrainingSet.Utterances.Select(utterance => utterance.Alignment)];
        var segmentsByUtterance = new SegmentStatistics[alignments.Length][];
        chain.Workers.ForEach(alignments.Length, () => new Matrix(0, 0), (index, features) =>
        {
            TrainingUtterance utterance = chain.TrainingSet.Utterances[index];
            segmentsByUtterance[index] = SegmentsOf(utterance, alignments[index], projection, features);
        });

        SegmentStatistics[] allSegments = [.. segmentsByUtterance.SelectMany(utteranceSegments => utteranceSegments)];
        prior = new UnitPrior(GlobalMoments(allSegments, projection.OutputDimension));
        mergedMoments = new double[UnitHmm.StateCount * prior.MomentsLength];
        segments = [.. allSegments.Where(segment => segment.UnitId != PhoneSet.Silence)];
        foreach (IGrouping<int, SegmentStatistics> unitSegments in segments.GroupBy(segment => segment.UnitId))
        {
            AddCluster(NewCluster(unitSegments));
        }
    }

    /// <summary>
    /// Makes proposals, and then writes the segments' new units into the alignments. A proposal picks two segments at random. If
    /// they share a unit it tries to split that unit, and otherwise it tries to merge their units.
    /// </summary>
    /// <returns>The number of speech units after the moves.</returns>
    public int Run(int proposalCount, Random random)
    {
        for (int proposal = 0; proposal < proposalCount && segments.Length > 1; proposal++)
        {
            chain.Workers.ThrowIfCancelled();
            int firstIndex = random.Next(segments.Length);
            int secondIndex = (firstIndex + 1 + random.Next(segments.Length - 1)) % segments.Length;
            SegmentStatistics first = segments[firstIndex];
            SegmentStatistics second = segments[secondIndex];

            // A move is accepted if its log acceptance ratio exceeds the log of a uniform number.
            double logThreshold = Math.Log(1 - random.NextDouble());
            if (first.Cluster == second.Cluster)
            {
                ProposeSplit(first, second, logThreshold, random);
            }
            else
            {
                ProposeMerge(first, second, logThreshold, random);
            }
        }

        StoreUnits();
        return clusters.Count;
    }

    // The features matrix is a work buffer.
    private static SegmentStatistics[] SegmentsOf(
        TrainingUtterance utterance, Alignment? alignment, FeatureProjection projection, Matrix features)
    {
        if (alignment is null)
        {
            return [];
        }

        features.Reshape(utterance.FrameCount, projection.OutputDimension);
        utterance.Project(projection, features.Values);
        int momentsLength = (2 * projection.OutputDimension) + 1;
        var result = new SegmentStatistics[alignment.Phones.Length];
        for (int index = 0; index < result.Length; index++)
        {
            var moments = new double[UnitHmm.StateCount * momentsLength];
            for (int position = 0; position < UnitHmm.StateCount; position++)
            {
                (int start, int end) = alignment.FramesOf(index, position);
                Span<double> stateMoments = moments.AsSpan(position * momentsLength, momentsLength);
                DiagonalMoments.Add(stateMoments, features.RowRange(start, end - start));
            }

            result[index] = new SegmentStatistics(alignment.Phones, index, moments);
        }

        return result;
    }

    private static DiagonalMoments GlobalMoments(SegmentStatistics[] segments, int dimension)
    {
        var global = new DiagonalMoments(dimension);
        int momentsLength = global.Totals.Length;
        foreach (SegmentStatistics segment in segments)
        {
            for (int position = 0; position < UnitHmm.StateCount; position++)
            {
                ReadOnlySpan<double> stateMoments = segment.Moments.AsSpan(position * momentsLength, momentsLength);
                TensorPrimitives.Add(global.Totals, stateMoments, global.Totals);
            }
        }

        return global;
    }

    private void ProposeSplit(SegmentStatistics first, SegmentStatistics second, double logThreshold, Random random)
    {
        if (clusters.Count + PhoneSet.FirstSpeechPhone >= UnitHmm.MaxUnitCount)
        {
            return;
        }

        (SegmentCluster left, SegmentCluster right, double logProposalProbability) = AllocateSequentially(first, second, random);
        if (SplitLogRatio(left, right) - (segmentWeight * logProposalProbability) > logThreshold)
        {
            clusters.Remove(first.Cluster!);
            AddCluster(left);
            AddCluster(right);
        }
    }

    private void ProposeMerge(SegmentStatistics first, SegmentStatistics second, double logThreshold, Random random)
    {
        SegmentCluster left = first.Cluster!;
        SegmentCluster right = second.Cluster!;
        double mergeLogRatio = -SplitLogRatio(left, right);

        // The probability of the reverse split can only lower the ratio, so most merges are rejected without computing it.
        if (mergeLogRatio > logThreshold)
        {
            double logReverseProbability = AllocateSequentially(first, second, random).LogProposalProbability;
            if (mergeLogRatio + (segmentWeight * logReverseProbability) > logThreshold)
            {
                clusters.Remove(left);
                clusters.Remove(right);
                AddCluster(NewCluster([.. left.Members, .. right.Members]));
            }
        }
    }

    // Seeds two clusters with the two segments, and allocates the other segments of their units to one or the other, in random
    // order. If the two share a unit, each allocation is drawn, which proposes a split. If they do not, each segment goes to the
    // side where it already is, which gives the probability that the existing split would be proposed.
    private (SegmentCluster Left, SegmentCluster Right, double LogProposalProbability) AllocateSequentially(
        SegmentStatistics first, SegmentStatistics second, Random random)
    {
        bool isSplit = first.Cluster == second.Cluster;
        SegmentStatistics[] members =
            isSplit ? [.. first.Cluster!.Members] : [.. first.Cluster!.Members, .. second.Cluster!.Members];
        random.Shuffle(members);

        SegmentCluster left = NewCluster([first]);
        SegmentCluster right = NewCluster([second]);
        double leftEvidence = LogEvidence(left.Moments, segmentCount: 1, weightPerSegment: 1);
        double rightEvidence = LogEvidence(right.Moments, segmentCount: 1, weightPerSegment: 1);
        double logProposalProbability = 0;
        foreach (SegmentStatistics segment in members.Where(member => member != first && member != second))
        {
            double leftEvidenceWith = LogEvidenceWith(left, segment);
            double rightEvidenceWith = LogEvidenceWith(right, segment);
            double logLikelihoodRatio = leftEvidenceWith - leftEvidence - (rightEvidenceWith - rightEvidence);
            double logPriorOdds = Math.Log((double)left.Members.Count / right.Members.Count);
            double logOddsOfLeft = logPriorOdds + (AllocationScale * logLikelihoodRatio);
            bool goesLeft = isSplit ? random.SampleBernoulli(logOddsOfLeft) : segment.Cluster == first.Cluster;
            if (goesLeft)
            {
                left.Add(segment);
                leftEvidence = leftEvidenceWith;
                logProposalProbability += LogSigmoid(logOddsOfLeft);
            }
            else
            {
                right.Add(segment);
                rightEvidence = rightEvidenceWith;
                logProposalProbability += LogSigmoid(-logOddsOfLeft);
            }
        }

        return (left, right, logProposalProbability);
    }

    private static double LogSigmoid(double logOdds) => -LogDomain.Add(0, -logOdds);

    // The log posterior of two clusters as separate units, minus that of their union as one unit.
    private double SplitLogRatio(SegmentCluster left, SegmentCluster right)
    {
        TensorPrimitives.Add(left.Moments, right.Moments, mergedMoments);
        return LogPosterior(left.Moments, left.Members.Count) + LogPosterior(right.Moments, right.Members.Count)
            - LogPosterior(mergedMoments, left.Members.Count + right.Members.Count);
    }

    // One unit's term in the log posterior of the partition: its Chinese restaurant process prior, and its evidence.
    private double LogPosterior(double[] moments, int segmentCount)
    {
        double logPrior = Math.Log(chain.Concentration) + GammaLn(1 + (segmentWeight * (segmentCount - 1)));
        return logPrior + LogEvidence(moments, segmentCount, segmentWeight);
    }

    // The unweighted evidence that a cluster would have with one more segment.
    private double LogEvidenceWith(SegmentCluster cluster, SegmentStatistics segment)
    {
        TensorPrimitives.Add(cluster.Moments, segment.Moments, mergedMoments);
        return LogEvidence(mergedMoments, cluster.Members.Count + 1, weightPerSegment: 1);
    }

    // The evidence is the log marginal likelihood of a unit's segments, summed over its states.
    private double LogEvidence(double[] moments, int segmentCount, double weightPerSegment)
    {
        double sum = 0;
        for (int position = 0; position < UnitHmm.StateCount; position++)
        {
            ReadOnlySpan<double> stateMoments = moments.AsSpan(position * prior.MomentsLength, prior.MomentsLength);
            sum += prior.LogMarginalLikelihood(stateMoments, segmentCount, weightPerSegment);
        }

        return sum;
    }

    private SegmentCluster NewCluster(IEnumerable<SegmentStatistics> members)
    {
        var cluster = new SegmentCluster(mergedMoments.Length);
        foreach (SegmentStatistics segment in members)
        {
            cluster.Add(segment);
        }

        return cluster;
    }

    // Makes a cluster one of the current units.
    private void AddCluster(SegmentCluster cluster)
    {
        clusters.Add(cluster);
        foreach (SegmentStatistics segment in cluster.Members)
        {
            segment.Cluster = cluster;
        }
    }

    // Numbers the clusters as units, and stores the alignments with those numbers in their utterances.
    private void StoreUnits()
    {
        foreach ((int index, SegmentCluster cluster) in clusters.Index())
        {
            foreach (SegmentStatistics segment in cluster.Members)
            {
                segment.UnitId = PhoneSet.FirstSpeechPhone + index;
            }
        }

        foreach ((TrainingUtterance utterance, Alignment? alignment) in chain.TrainingSet.Utterances.Zip(alignments))
        {
            utterance.Alignment = alignment;
        }
    }

    /// <summary>The sufficient statistics of the segment at one index of an alignment's phones.</summary>
    private sealed class SegmentStatistics(AlignedPhone[] phones, int index, double[] moments)
    {
        /// <summary>The moments of the frames of each state in turn.</summary>
        public double[] Moments => moments;

        /// <summary>The cluster that the segment now belongs to. It is null for silence.</summary>
        public SegmentCluster? Cluster { get; set; }

        /// <summary>The segment's unit in the alignment. Setting it changes the alignment in place.</summary>
        public int UnitId
        {
            get => phones[index].Phone;
            set => phones[index] = phones[index] with { Phone = value };
        }
    }

    /// <summary>The segments of one unit, or of one side of a proposed split, and the sum of their moments.</summary>
    private sealed class SegmentCluster(int momentsLength)
    {
        public double[] Moments { get; } = new double[momentsLength];

        public List<SegmentStatistics> Members { get; } = [];

        public void Add(SegmentStatistics segment)
        {
            Members.Add(segment);
            TensorPrimitives.Add(Moments, segment.Moments, Moments);
        }
    }
}
