using Sonant.Hmm;
using Sonant.LargeMargin;

namespace Sonant.SemiMarkov;

/// <summary>The choices of the public options, with the loss as two facts.</summary>
internal sealed record SemiMarkovSettings(int BinCount, bool UsesDurations, int LengthStep, bool UsesSoftMax, bool HasMargin);

/// <summary>
/// The lengths that a search tries for a label: all from <paramref name="Min"/> to <paramref name="MaxDense"/>, and then the
/// multiples of <paramref name="Step"/> up to <paramref name="Max"/>.
/// </summary>
internal readonly record struct LengthRange(int Min, int MaxDense, int Max, int Step)
{
    public const int MaxSegmentFrames = 100;

    /// <summary>A pause is a run of such segments, so it can be of any length, and in only one way.</summary>
    public static LengthRange OneFrame => new(1, 1, 1, 1);

    public bool IsValid => Min >= 1 && MaxDense >= Min && Max >= MaxDense && Max <= MaxSegmentFrames && Step >= 1;

    public bool Admits(int length) => length >= Min && length <= Max && (length <= MaxDense || length % Step == 0);
}

/// <summary>
/// Scores whole phones (Kim, Yun and Yoo 2011): a transition, a duration, and for each of a few equal bins the best of its
/// ellipsoids' sums over the bin. A frame that two bins share counts in part for each, so the bins are exactly equal.
/// </summary>
/// <param name="Ellipsoids">A class for each label and then bin.</param>
/// <param name="Weights">Those of <see cref="PhoneTransitions"/>, and then each label's for <see cref="GammaDurations"/>.</param>
/// <param name="LengthRanges">By label.</param>
internal sealed record SemiMarkovModel(Ellipsoids Ellipsoids, float[] Weights, LengthRange[] LengthRanges)
{
    public const int MaxBins = 5;

    public int LabelCount => LengthRanges.Length;

    public int BinCount => Ellipsoids.StateCount / LabelCount;

    public static int WeightCountFor(int labelCount) => PhoneTransitions.WeightCountFor(labelCount) + (GammaDurations.FeatureCount * labelCount);

    /// <summary>The example's phones as the model has them, with pauses in single frames.</summary>
    public static LabelledSegment[] ReferencePathOf(MarginExample example) =>
    [
        .. example.Segments.SelectMany(segment => segment.Label == PhoneLabels.Silence
            ? Enumerable.Range(segment.Start, segment.Length).Select(frame => new LabelledSegment(segment.Label, frame, frame + 1))
            : [segment]),
    ];

    /// <summary>The part of each frame that lies in each bin.</summary>
    public static Occupancy[] BinOccupancies(MarginExample example, int binCount)
    {
        List<Occupancy> parts = [];
        foreach (LabelledSegment segment in ReferencePathOf(example))
        {
            for (int bin = 0; bin < binCount; bin++)
            {
                int from = (binCount * segment.Start) + (bin * segment.Length), to = from + segment.Length;
                for (int frame = from / binCount; frame * binCount < to; frame++)
                {
                    int overlap = Math.Min(to, (frame + 1) * binCount) - Math.Max(from, frame * binCount);
                    parts.Add(new Occupancy(frame, (segment.Label * binCount) + bin, (float)overlap / binCount));
                }
            }
        }

        return [.. parts];
    }

    /// <summary>Where a label's duration weights start.</summary>
    public int DurationWeightOffset(int label) => PhoneTransitions.WeightCountFor(LabelCount) + (GammaDurations.FeatureCount * label);
}
