using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Margin;

/// <summary>For each frame and each wrong class, the hinge of Sha and Saul 2006, eq. 9.</summary>
/// <param name="priors">Added to the classes' scores.</param>
/// <param name="margin">The lead that the right class should have. The loss is in units of it.</param>
internal sealed class FrameLoss(float[] priors, float margin) : IMarginLoss
{
    private readonly int[] columns = [.. Enumerable.Range(0, priors.Length)];
    private readonly Matrix classScores = new(0, 0), targetScores = new(0, 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(
        Example example, EllipsoidScores scores, ReadOnlySpan<float> weights, Slopes slopes, Span<double> weightSlopes)
    {
        targetScores.Reshape(scores.Frames, 1);
        for (int frame = 0; frame < example.Targets?.Length; frame++)
        {
            targetScores[frame, 0] = scores[frame, example.Targets[frame]];
        }

        scores.Mix(classScores.Reshape(scores.Frames, priors.Length), columns);
        double loss = 0;
        for (int frame = 0; frame < scores.Frames; frame++)
        {
            ReadOnlySpan<float> row = classScores[frame];
            int right = example.Classes[frame], violations = 0;
            float limit = (example.Targets is null ? row[right] : targetScores[frame, 0]) + priors[right] - margin;
            for (int rival = 0; rival < row.Length; rival++)
            {
                if (row[rival] + priors[rival] - limit is > 0 and var excess && rival != right)
                {
                    (loss, violations) = (loss + excess, violations + 1);
                    slopes.AddClass(scores, frame, rival, 1 / margin);
                }
            }

            if (example.Targets is null)
            {
                slopes.AddClass(scores, frame, right, -violations / margin);
            }
            else if (violations > 0)
            {
                slopes.Add(frame, example.Targets[frame], -violations / margin);
            }
        }

        return loss / margin;
    }
}
