using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>The terms of a soft-max margin over paths.</summary>
/// <param name="MarginPerFrame">The lead that the right path should have for each frame at which a rival's phone differs.</param>
/// <param name="Scale">Multiplies all scores in the soft-max; the smaller, the more rivals count.</param>
internal readonly record struct SequenceMargin(float MarginPerFrame, float Scale)
{
    /// <summary>
    /// The hinge of Sha and Saul 2006, eq. 13, whose soft-max leaves out the right path, from the soft-max of all paths. Scores
    /// are already scaled.
    /// </summary>
    /// <param name="logSumOfPaths">The log-sum of all paths.</param>
    /// <param name="referenceScore">The right path's part of that.</param>
    /// <param name="targetScore">Its score through the target ellipsoids.</param>
    /// <returns>The loss, and the factor by which posteriors grow when the right path is left out; 0 if there is no
    /// loss.</returns>
    public static (double Loss, float Growth) Hinge(double logSumOfPaths, double referenceScore, double targetScore)
    {
        double others = 1 - Math.Exp(Math.Min(0, referenceScore - logSumOfPaths)), loss = logSumOfPaths + Math.Log(others) - targetScore;
        return double.IsNaN(logSumOfPaths + targetScore) ? (double.NaN, 0) : loss > 0 && others > 1e-3 ? (loss, (float)(1 / others)) : (0, 0);
    }

    /// <summary>Takes the margin off the right label's scores, which but for a constant adds it to all the others'.</summary>
    /// <param name="scores">A row for each frame, in which a label has every column that is its own modulo the width.</param>
    /// <param name="reference">The right path.</param>
    /// <param name="paddedLabelCount">The labels, padded.</param>
    public void SubtractFromReference(Matrix scores, ReadOnlySpan<LabelledSegment> reference, int paddedLabelCount)
    {
        foreach (LabelledSegment segment in reference)
        {
            for (int frame = segment.Start; frame < segment.End; frame++)
            {
                for (int column = segment.Label; column < scores.ColumnCount; column += paddedLabelCount)
                {
                    scores[frame, column] -= MarginPerFrame;
                }
            }
        }
    }
}
