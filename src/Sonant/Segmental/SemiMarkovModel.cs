using Sonant.Acoustics;
using Sonant.Margin;

namespace Sonant.Segmental;

/// <summary>The choices of the public options, with the loss as two facts.</summary>
internal sealed record SemiMarkovSettings(int Bins, bool Durations, int LengthStep, bool IsSoft, bool HasMargin);

/// <summary>
/// The lengths that a search tries for a label: all from <paramref name="Shortest"/> to <paramref name="Usual"/>, and then the
/// multiples of <paramref name="Step"/> up to <paramref name="Longest"/>.
/// </summary>
internal readonly record struct LengthRange(int Shortest, int Usual, int Longest, int Step)
{
    public const int MostFrames = 100;

    /// <summary>A pause is a run of such segments, so it can be of any length, and in only one way.</summary>
    public static LengthRange OneFrame => new(1, 1, 1, 1);

    public bool IsValid => Shortest >= 1 && Usual >= Shortest && Longest >= Usual && Longest <= MostFrames && Step >= 1;

    public bool Admits(int length) => length >= Shortest && length <= Longest && (length <= Usual || length % Step == 0);
}

/// <summary>
/// Scores whole phones (Kim, Yun and Yoo 2011): a transition, a duration, and for each of a few equal bins the best of its
/// ellipsoids' sums over the bin. A frame that two bins share counts in part for each, so the bins are exactly equal.
/// </summary>
/// <param name="Ellipsoids">A class for each label and then bin.</param>
/// <param name="Weights">Those of <see cref="PhoneTransitions"/>, and then each label's for <see cref="Durations"/>.</param>
/// <param name="Lengths">By label.</param>
internal sealed record SemiMarkovModel(Ellipsoids Ellipsoids, float[] Weights, LengthRange[] Lengths)
{
    public const int MostBins = 5;

    public int Labels => Lengths.Length;

    public int Bins => Ellipsoids.StateCount / Labels;

    public static int WeightCountFor(int labels) => PhoneTransitions.WeightCountFor(labels) + (Durations.Features * labels);

    /// <summary>The example's phones as the model has them, with pauses in single frames.</summary>
    public static Segment[] PathOf(Example example) =>
    [
        .. example.Segments.SelectMany(segment => segment.Label == PhoneLabels.Silence
            ? Enumerable.Range(segment.Start, segment.Length).Select(frame => new Segment(segment.Label, frame, frame + 1))
            : [segment]),
    ];

    /// <summary>The part of each frame that lies in each bin.</summary>
    public static Occupancy[] ByBin(Example example, int bins)
    {
        List<Occupancy> parts = [];
        foreach (Segment segment in PathOf(example))
        {
            for (int bin = 0; bin < bins; bin++)
            {
                int from = (bins * segment.Start) + (bin * segment.Length), to = from + segment.Length;
                for (int frame = from / bins; frame * bins < to; frame++)
                {
                    int overlap = Math.Min(to, (frame + 1) * bins) - Math.Max(from, frame * bins);
                    parts.Add(new Occupancy(frame, (segment.Label * bins) + bin, (float)overlap / bins));
                }
            }
        }

        return [.. parts];
    }

    /// <summary>Where a label's duration weights start.</summary>
    public int DurationIndex(int label) => PhoneTransitions.WeightCountFor(Labels) + (Durations.Features * label);
}
