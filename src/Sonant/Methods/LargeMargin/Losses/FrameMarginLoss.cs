using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// The frame-level loss of Sha and Saul 2006, eq. 9. It is the sum, over every frame and every competing class, of how far the
/// correct class falls short of beating that competitor by the margin.
/// </summary>
/// <param name="logPriors">The log prior of each class, which is added to its scores.</param>
/// <param name="margin">The lead in log-likelihood that the correct class should have. The loss is divided by it.</param>
internal sealed class FrameMarginLoss(float[] logPriors, float margin) : IMarginLoss
{
    private readonly int[] classColumns = [.. Enumerable.Range(0, logPriors.Length)];
    private readonly Matrix classScores = new(0, 0);

    // A single column, with the score of each frame's target ellipsoid.
    private readonly Matrix targetScores = new(0, 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(
        MarginExample example,
        EllipsoidScores scores,
        ReadOnlySpan<float> weights,
        Gradients gradients,
        Span<double> weightGradients)
    {
        // The targets' scores are saved first, because ComputeClassScores overwrites them with posteriors.
        int[]? targets = example.TargetEllipsoids;
        if (targets is not null)
        {
            targetScores.Reshape(scores.FrameCount, 1);
            for (int frame = 0; frame < targets.Length; frame++)
            {
                targetScores[frame, 0] = scores[frame, targets[frame]];
            }
        }

        classScores.Reshape(scores.FrameCount, logPriors.Length);
        scores.ComputeClassScores(classScores, classColumns);
        double loss = 0;
        for (int frame = 0; frame < scores.FrameCount; frame++)
        {
            ReadOnlySpan<float> frameScores = classScores[frame];
            int correctClass = example.Classes[frame];
            float correctScore = targets is null ? frameScores[correctClass] : targetScores[frame, 0];
            float maxCompetitorScore = correctScore + logPriors[correctClass] - margin;
            int violationCount = 0;
            for (int competitor = 0; competitor < frameScores.Length; competitor++)
            {
                float excess = frameScores[competitor] + logPriors[competitor] - maxCompetitorScore;
                if (excess > 0 && competitor != correctClass)
                {
                    loss += excess;
                    violationCount++;
                    gradients.AddForClass(scores, frame, competitor, 1 / margin);
                }
            }

            if (targets is null)
            {
                gradients.AddForClass(scores, frame, correctClass, -violationCount / margin);
            }
            else if (violationCount > 0)
            {
                gradients.Add(frame, targets[frame], -violationCount / margin);
            }
        }

        return loss / margin;
    }
}
