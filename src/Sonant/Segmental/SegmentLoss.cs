using System.Runtime.InteropServices;
using Sonant.Margin;
using Sonant.Numerics;

namespace Sonant.Segmental;

/// <summary>
/// The structured hinge of Kim, Yun and Yoo 2011, with the hard-max of eq. 35 or the soft-max of eq. 39. A rival is wrong at the
/// frames where its label is. The right path's lengths must be admitted.
/// </summary>
internal sealed class SegmentLoss : IMarginLoss
{
    private readonly SequenceMargin margin;
    private readonly SemiMarkovSettings settings;
    private readonly SegmentTable table;
    private readonly PhoneTransitions transitions;
    private readonly SegmentSlopes segmentSlopes;
    private readonly SegmentalViterbi viterbi;
    private readonly SegmentalForwardBackward forwardBackward;
    private readonly float[] anyStart;

    public SegmentLoss(SemiMarkovModel layout, Matrix bigram, SequenceMargin margin, SemiMarkovSettings settings)
    {
        (this.margin, this.settings, table, transitions) = (margin, settings, new(layout), new(bigram));
        (segmentSlopes, anyStart) = (new(layout, table), new float[table.Width]);
        (viterbi, forwardBackward) = (new(table, transitions), new(table, transitions, margin.Scale));
    }

    public double Evaluate(
        Example example, EllipsoidScores scores, ReadOnlySpan<float> weights, Slopes slopes, Span<double> weightSlopes)
    {
        transitions.Load(weights);
        table.LoadWeights(weights);
        table.LoadFrames(scores, example.Segments, margin);
        segmentSlopes.Begin(scores.Frames, slopes.Negligible / 4);
        Segment[] right = SemiMarkovModel.PathOf(example);
        double target = margin.Scale * (transitions.ScoreOf(right) + right.Sum(segment => (double)table.ScoreOf(segment)));
        (double loss, float growth) = settings.IsSoft
            ? SoftMax(scores.Frames, target, weightSlopes)
            : HardMax(scores.Frames, target, weightSlopes);
        AddPath(right, -growth * margin.Scale, weightSlopes);
        segmentSlopes.AddTo(slopes);
        if (settings.Durations)
        {
            segmentSlopes.AddDurationsTo(weightSlopes);
        }

        return loss;
    }

    private (double Loss, float Growth) SoftMax(int frames, double target, Span<double> weightSlopes)
    {
        (double loss, float growth) = SequenceMargin.Hinge(forwardBackward.Forward(frames), target, target);
        if (growth > 0)
        {
            forwardBackward.Backward(segmentSlopes, growth * margin.Scale);
            forwardBackward.Odds.AddSlopes(growth * margin.Scale, weightSlopes);
        }

        return (loss, growth);
    }

    // When the right path wins, the two cancel.
    private (double Loss, float Growth) HardMax(int frames, double target, Span<double> weightSlopes)
    {
        viterbi.Run(frames, anyStart, null);
        AddPath(CollectionsMarshal.AsSpan(viterbi.Path()), margin.Scale, weightSlopes);
        return (Math.Max(0, (margin.Scale * viterbi.Best) - target), 1);
    }

    private void AddPath(ReadOnlySpan<Segment> path, float slope, Span<double> weightSlopes)
    {
        transitions.AddSlopes(path, slope, weightSlopes);
        foreach (Segment segment in path)
        {
            segmentSlopes.Add(segment, slope);
        }
    }
}
