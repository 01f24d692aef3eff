using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// The margin that the reference path should have over every competing path, and the soft-max hinge that enforces it (Sha and
/// Saul 2006, eq. 11 to 13).
/// </summary>
/// <param name="MarginPerFrame">
/// The lead in log-likelihood that the reference should have for each frame at which a competitor's phone differs from it.
/// </param>
/// <param name="Scale">Multiplies all scores in the soft-max. The smaller it is, the more competitors count.</param>
internal readonly record struct SequenceMargin(float MarginPerFrame, float Scale)
{
    // When all competitors together have a smaller posterior than this, the example has no loss.
    private const double MinCompetitorPosterior = 1e-3;

    /// <summary>
    /// Computes the hinge of eq. 13. Its soft-max is over the competitors only, so the reference path is taken out of the sum
    /// over all paths that forward-backward gives. All three scores must already be scaled.
    /// </summary>
    /// <param name="logSumOfPaths">The log-sum of the scores of all paths, the reference included.</param>
    /// <param name="referenceScore">The score that the reference path has in that sum.</param>
    /// <param name="targetScore">
    /// The score of the reference path through its target ellipsoids. Without targets it equals
    /// <paramref name="referenceScore"/>.
    /// </param>
    /// <returns>
    /// The loss, and the factor that turns a posterior among all paths into a posterior among the competitors. The factor is 0
    /// when there is no loss.
    /// </returns>
    public static (double Loss, float PosteriorScale) Hinge(double logSumOfPaths, double referenceScore, double targetScore)
    {
        if (double.IsNaN(logSumOfPaths + targetScore))
        {
            return (double.NaN, 0);
        }

        double competitorPosterior = 1 - Math.Exp(Math.Min(0, referenceScore - logSumOfPaths));
        double loss = logSumOfPaths + Math.Log(competitorPosterior) - targetScore;
        if (loss > 0 && competitorPosterior > MinCompetitorPosterior)
        {
            return (loss, (float)(1 / competitorPosterior));
        }

        return (0, 0);
    }

    /// <summary>
    /// Subtracts the margin from the scores of the reference label at each frame. Up to a constant, this is the same as adding
    /// the Hamming distance, times the margin, to every path's score.
    /// </summary>
    /// <param name="scores">
    /// One row for each frame. A column belongs to the label that is its index modulo <paramref name="paddedLabelCount"/>.
    /// </param>
    /// <param name="reference">The reference path.</param>
    /// <param name="paddedLabelCount">The number of labels, padded to whole SIMD vectors.</param>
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
