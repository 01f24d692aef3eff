using System.Runtime.InteropServices;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// The structured SVM loss of a semi-Markov model (Kim, Yun and Yoo 2011), with either the hard-max of eq. 35 or the soft-max of
/// eq. 39. A competing path is in error at each frame where its label differs from the reference's. The model must admit the
/// length of every segment of the reference.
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

    // All zeros, since a path may start with any label at no cost.
    private readonly float[] uniformInitialScores;

    /// <param name="layout">A model of the shape to train. Its parameters are not used.</param>
    /// <param name="bigram">The table that <see cref="PhoneBigram.ScoreMatrix"/> returns.</param>
    /// <param name="margin">The margin, and the scale that multiplies all scores.</param>
    /// <param name="settings">Chooses the hard-max or the soft-max, and whether durations are trained.</param>
    public SegmentalMarginLoss(SemiMarkovModel layout, Matrix bigram, SequenceMargin margin, SemiMarkovSettings settings)
    {
        this.margin = margin;
        this.settings = settings;
        table = new SegmentScoreTable(layout);
        transitions = new PhoneTransitions(bigram);
        segmentGradients = new SegmentGradients(layout, table);
        viterbi = new SegmentalViterbi(table, transitions);
        forwardBackward = new SegmentalForwardBackward(table, transitions, margin.Scale);
        uniformInitialScores = new float[table.PaddedLabelCount];
    }

    public double Evaluate(
        MarginExample example,
        EllipsoidScores scores,
        ReadOnlySpan<float> weights,
        Gradients gradients,
        Span<double> weightGradients)
    {
        transitions.LoadWeights(weights);
        table.LoadWeights(weights);
        table.LoadFrames(scores, example.Segments, margin);

        // Many segments overlap each frame, so a segment has a lower threshold than a frame does.
        segmentGradients.Begin(scores.FrameCount, minGradient: gradients.MinMagnitude / 4);

        LabelledSegment[] reference = SemiMarkovModel.ReferencePathOf(example);
        double referenceSegmentScore = reference.Sum(segment => (double)table.ScoreOf(segment));
        double referenceScore = margin.Scale * (transitions.ScoreOf(reference) + referenceSegmentScore);

        // Both losses add the gradients of the competitors, and return the weight with which to subtract the reference's.
        (double loss, float referenceWeight) = settings.UsesSoftMax
            ? SoftMaxLoss(scores.FrameCount, referenceScore, weightGradients)
            : HardMaxLoss(scores.FrameCount, referenceScore, weightGradients);
        AddPathGradients(reference, -referenceWeight * margin.Scale, weightGradients);

        segmentGradients.AddTo(gradients, scores);
        if (settings.UsesDurations)
        {
            segmentGradients.AddDurationsTo(weightGradients);
        }

        return loss;
    }

    // The posteriors are those of all paths, the reference included, times posteriorScale. Subtracting the reference with the
    // same weight takes it out of them, and leaves it its own gradient of −1.
    private (double Loss, float ReferenceWeight) SoftMaxLoss(int frameCount, double referenceScore, Span<double> weightGradients)
    {
        double logSumOfPaths = forwardBackward.Forward(frameCount);
        (double loss, float posteriorScale) = SequenceMargin.Hinge(logSumOfPaths, referenceScore, targetScore: referenceScore);
        if (posteriorScale > 0)
        {
            forwardBackward.Backward(segmentGradients, posteriorScale * margin.Scale);
            forwardBackward.TransitionStep.AddGradients(posteriorScale * margin.Scale, weightGradients);
        }

        return (loss, posteriorScale);
    }

    // The one competitor is the best path with the margin added. If that is the reference itself, the two gradients cancel.
    private (double Loss, float ReferenceWeight) HardMaxLoss(int frameCount, double referenceScore, Span<double> weightGradients)
    {
        viterbi.Run(frameCount, uniformInitialScores, scorer: null);
        AddPathGradients(CollectionsMarshal.AsSpan(viterbi.Traceback()), margin.Scale, weightGradients);
        double loss = Math.Max(0, (margin.Scale * viterbi.BestScore) - referenceScore);
        return (loss, 1);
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
