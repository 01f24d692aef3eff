using Sonant.Hmm;
using Sonant.LargeMargin;

namespace Sonant.SemiMarkov;

/// <summary>
/// An acoustic model that scores whole phone segments instead of single frames. A segment's score is the sum of a transition from
/// the previous label, a duration score, and an acoustic score for each of a few equal bins of its frames. A bin has several
/// ellipsoids; see <see cref="MixesByFrame"/>.
/// </summary>
/// <remarks>
/// <para>
/// This folder implements Kim, Yun and Yoo 2011, "Large Margin Discriminative Semi-Markov Model for Phonetic Recognition":
/// </para>
/// <list type="bullet">
/// <item>Eq. 7 and 14, the transition feature and its initial weights: <see cref="PhoneTransitions"/>.</item>
/// <item>Eq. 8, 16 and 17, the duration feature and its initial weights: <see cref="GammaDurations"/>.</item>
/// <item>Eq. 9 and 21, the content feature of a bin and its dominant Gaussian: <see cref="SegmentScoreTable"/>.</item>
/// <item>Eq. 24, the initial content weights: <see cref="EllipsoidEstimator"/>, given <see cref="BinOccupancies"/>.</item>
/// <item>Eq. 28 and 29, the search: <see cref="SegmentalViterbi"/>, over the lengths of <see cref="LengthRange"/>.</item>
/// <item>Eq. 33, the Hamming loss: <see cref="SequenceMargin.SubtractFromReference"/>.</item>
/// <item>Eq. 35 to 38, the hard-max loss, and eq. 39 to 41, the soft-max loss: <see cref="SegmentalMarginLoss"/>.</item>
/// <item>The appendix, eq. 42 to 49, the gradient of the soft-max: <see cref="SegmentalForwardBackward"/> and
/// <see cref="SegmentGradients"/>.</item>
/// </list>
/// <para>We depart from the paper as follows:</para>
/// <list type="bullet">
/// <item>A frame that straddles two bins counts in part for each, so the bins are exactly equal.</item>
/// <item>By default a bin's ellipsoids are mixed at each frame (<see cref="MixesByFrame"/>), which is how they were
/// fitted.</item>
/// <item>A pause is a run of one-frame segments, so its length has no limit.</item>
/// <item>Transitions are corrections to a weighted bigram, and the initial duration weights are scaled up.</item>
/// <item><see cref="MarginTrainer"/> and its solvers replace the stochastic descent of algorithms 1 and 2. They keep the matrices
/// positive semidefinite by factoring them. The L2 penalty of eq. 30 is <see cref="MarginObjective.NormPenalty"/>.</item>
/// <item>The margin and the scale of the soft-max are settings, where the paper has 1 for both.</item>
/// <item>Lattices, the rescoring of an HMM's lattices, and alignment (<see cref="SegmentalAligner"/>) are additions.</item>
/// </list>
/// </remarks>
/// <param name="Ellipsoids">One class for each bin of each label, numbered label × <see cref="BinCount"/> + bin.</param>
/// <param name="Weights">
/// The weights of <see cref="PhoneTransitions"/>, followed by each label's weights for <see cref="GammaDurations"/>.
/// </param>
/// <param name="LengthRanges">The lengths that a search tries for each label.</param>
internal sealed record SemiMarkovModel(Ellipsoids Ellipsoids, float[] Weights, LengthRange[] LengthRanges)
{
    public const int MaxBins = 5;

    /// <summary>
    /// True if a bin's score is the sum over its frames of each frame's mixture of the bin's ellipsoids. False if it is the score
    /// of the dominant ellipsoid, the one whose sum over the bin's frames is highest, as in eq. 21 of the paper.
    /// </summary>
    public bool MixesByFrame { get; init; }

    public int LabelCount => LengthRanges.Length;

    public int BinCount => Ellipsoids.StateCount / LabelCount;

    /// <summary>The length of <see cref="Weights"/> in a model with this many labels.</summary>
    public static int WeightCountFor(int labelCount) =>
        PhoneTransitions.WeightCountFor(labelCount) + (GammaDurations.FeatureCount * labelCount);

    /// <summary>Returns an example's phones as the model segments them, with each pause cut into single frames.</summary>
    public static LabelledSegment[] ReferencePathOf(MarginExample example)
    {
        List<LabelledSegment> path = [];
        foreach (LabelledSegment segment in example.Segments)
        {
            if (segment.Label != PhoneLabels.Silence)
            {
                path.Add(segment);
                continue;
            }

            for (int frame = segment.Start; frame < segment.End; frame++)
            {
                path.Add(new LabelledSegment(PhoneLabels.Silence, frame, frame + 1));
            }
        }

        return [.. path];
    }

    /// <summary>Returns the fraction of each frame that lies in each bin of the example's reference path.</summary>
    public static Occupancy[] BinOccupancies(MarginExample example, int binCount)
    {
        List<Occupancy> occupancies = [];
        foreach (LabelledSegment segment in ReferencePathOf(example))
        {
            for (int bin = 0; bin < binCount; bin++)
            {
                // These times are in subframes, binCount to a frame, so that the edges of a bin are whole numbers.
                int binStart = (binCount * segment.Start) + (bin * segment.Length);
                int binEnd = binStart + segment.Length;
                for (int frame = binStart / binCount; frame * binCount < binEnd; frame++)
                {
                    int overlap = Math.Min(binEnd, (frame + 1) * binCount) - Math.Max(binStart, frame * binCount);
                    occupancies.Add(new Occupancy(frame, (segment.Label * binCount) + bin, (float)overlap / binCount));
                }
            }
        }

        return [.. occupancies];
    }

    /// <summary>The index in <see cref="Weights"/> of a label's first duration weight.</summary>
    public int DurationWeightOffset(int label) =>
        PhoneTransitions.WeightCountFor(LabelCount) + (GammaDurations.FeatureCount * label);
}
