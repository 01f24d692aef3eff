using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>For each frame and each wrong class, the hinge of Sha and Saul 2006, eq. 9.</summary>
/// <param name="logPriors">Added to the classes' scores.</param>
/// <param name="margin">The lead that the right class should have. The loss is in units of it.</param>
internal sealed class FrameMarginLoss(float[] logPriors, float margin) : IMarginLoss
{
    private readonly int[] columns = [.. Enumerable.Range(0, logPriors.Length)];
    private readonly Matrix classScores = new(0, 0), targetScores = new(0, 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(
        MarginExample example, EllipsoidScores scores, ReadOnlySpan<float> weights, Gradients gradients, Span<double> weightGradients)
    {
        targetScores.Reshape(scores.FrameCount, 1);
        for (int frame = 0; frame < example.TargetEllipsoids?.Length; frame++)
        {
            targetScores[frame, 0] = scores[frame, example.TargetEllipsoids[frame]];
        }

        scores.ComputeClassScores(classScores.Reshape(scores.FrameCount, logPriors.Length), columns);
        double loss = 0;
        for (int frame = 0; frame < scores.FrameCount; frame++)
        {
            ReadOnlySpan<float> row = classScores[frame];
            int right = example.Classes[frame], violations = 0;
            float limit = (example.TargetEllipsoids is null ? row[right] : targetScores[frame, 0]) + logPriors[right] - margin;
            for (int rival = 0; rival < row.Length; rival++)
            {
                if (row[rival] + logPriors[rival] - limit is > 0 and var excess && rival != right)
                {
                    (loss, violations) = (loss + excess, violations + 1);
                    gradients.AddForClass(scores, frame, rival, 1 / margin);
                }
            }

            if (example.TargetEllipsoids is null)
            {
                gradients.AddForClass(scores, frame, right, -violations / margin);
            }
            else if (violations > 0)
            {
                gradients.Add(frame, example.TargetEllipsoids[frame], -violations / margin);
            }
        }

        return loss / margin;
    }
}
