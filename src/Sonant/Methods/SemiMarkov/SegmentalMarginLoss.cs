using System.Runtime.InteropServices;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// The structured hinge of Kim, Yun and Yoo 2011, with the hard-max of eq. 35 or the soft-max of eq. 39. A rival is wrong at the
/// frames where its label is. The right path's lengths must be admitted.
/// </summary>
internal sealed class SegmentalMarginLoss : IMarginLoss
{
    private readonly SequenceMargin margin;
    private readonly SemiMarkovSettings settings;
    private readonly SegmentScoreTable table;
    private readonly PhoneTransitions transitions;
    private readonly SegmentGradients segmentGradients;
    private readonly SegmentalViterbi viterbi;
    private readonly SegmentalForwardBackward forwardBackward;
    private readonly float[] uniformInitialScores;

    public SegmentalMarginLoss(SemiMarkovModel layout, Matrix bigram, SequenceMargin margin, SemiMarkovSettings settings)
    {
        (this.margin, this.settings, table, transitions) = (margin, settings, new(layout), new(bigram));
        (segmentGradients, uniformInitialScores) = (new(layout, table), new float[table.PaddedLabelCount]);
        (viterbi, forwardBackward) = (new(table, transitions), new(table, transitions, margin.Scale));
    }

    public double Evaluate(
        MarginExample example, EllipsoidScores scores, ReadOnlySpan<float> weights, Gradients gradients, Span<double> weightGradients)
    {
        transitions.LoadWeights(weights);
        table.LoadWeights(weights);
        table.LoadFrames(scores, example.Segments, margin);
        segmentGradients.Begin(scores.FrameCount, gradients.MinMagnitude / 4);
        LabelledSegment[] right = SemiMarkovModel.ReferencePathOf(example);
        double target = margin.Scale * (transitions.ScoreOf(right) + right.Sum(segment => (double)table.ScoreOf(segment)));
        (double loss, float growth) = settings.UsesSoftMax
            ? SoftMaxLoss(scores.FrameCount, target, weightGradients)
            : HardMaxLoss(scores.FrameCount, target, weightGradients);
        AddPathGradients(right, -growth * margin.Scale, weightGradients);
        segmentGradients.AddTo(gradients);
        if (settings.UsesDurations)
        {
            segmentGradients.AddDurationsTo(weightGradients);
        }

        return loss;
    }

    private (double Loss, float Growth) SoftMaxLoss(int frameCount, double referenceScore, Span<double> weightGradients)
    {
        (double loss, float growth) = SequenceMargin.Hinge(forwardBackward.Forward(frameCount), referenceScore, referenceScore);
        if (growth > 0)
        {
            forwardBackward.Backward(segmentGradients, growth * margin.Scale);
            forwardBackward.TransitionStep.AddGradients(growth * margin.Scale, weightGradients);
        }

        return (loss, growth);
    }

    // When the right path wins, the two cancel.
    private (double Loss, float Growth) HardMaxLoss(int frameCount, double referenceScore, Span<double> weightGradients)
    {
        viterbi.Run(frameCount, uniformInitialScores, null);
        AddPathGradients(CollectionsMarshal.AsSpan(viterbi.Traceback()), margin.Scale, weightGradients);
        return (Math.Max(0, (margin.Scale * viterbi.BestScore) - referenceScore), 1);
    }

    private void AddPathGradients(ReadOnlySpan<LabelledSegment> path, float gradient, Span<double> weightGradients)
    {
        transitions.AddPathGradients(path, gradient, weightGradients);
        foreach (LabelledSegment segment in path)
        {
            segmentGradients.Add(segment, gradient);
        }
    }
}
