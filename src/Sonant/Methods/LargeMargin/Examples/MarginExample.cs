using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// One training example: labelled frames that are scored together. It is either a stretch of speech or, for
/// <see cref="EllipsoidClassifier"/>, a few unrelated vectors.
/// </summary>
/// <param name="Frames">The feature vectors, one a row.</param>
/// <param name="Classes">The correct class of each frame. For speech, a class is a monophone state.</param>
internal sealed record MarginExample(Matrix Frames, int[] Classes)
{
    // Added to each class's count of frames, so that a class with no frames has a finite log prior.
    private const double PriorPseudoCount = 0.5;

    /// <summary>The reference phones, which cover every frame. Empty when the example is not speech.</summary>
    public LabelledSegment[] Segments { get; init; } = [];

    /// <summary>
    /// For each frame, the one ellipsoid that must beat the competing classes. When this is null, the whole mixture of the
    /// correct class must beat them.
    /// </summary>
    public int[]? TargetEllipsoids { get; init; }

    /// <summary>
    /// Returns the examples with each frame's target fixed as the likeliest ellipsoid of its correct class (Sha and Saul 2006,
    /// section 2.3).
    /// </summary>
    public static MarginExample[] WithTargetEllipsoids(MarginExample[] examples, Ellipsoids ellipsoids, Workers workers)
    {
        var result = new MarginExample[examples.Length];
        workers.ForEach(examples.Length, () => new EllipsoidScores(ellipsoids), (i, scores) =>
        {
            scores.Load(examples[i].Frames.View);
            int[] targets = [.. examples[i].Classes.Select((classId, frame) => scores.BestEllipsoidOf(frame, classId))];
            result[i] = examples[i] with { TargetEllipsoids = targets };
        });
        return result;
    }

    /// <summary>Returns the natural log of each class's smoothed fraction of the frames.</summary>
    public static float[] LogPriors(MarginExample[] examples, int classCount)
    {
        double[] counts = [.. Enumerable.Repeat(PriorPseudoCount, classCount)];
        foreach (int classId in examples.SelectMany(example => example.Classes))
        {
            counts[classId]++;
        }

        double total = counts.Sum();
        return [.. counts.Select(count => (float)Math.Log(count / total))];
    }
}
