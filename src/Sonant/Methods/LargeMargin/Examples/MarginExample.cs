using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>A phone's frames within an example, from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
/// <param name="Label">As <see cref="PhoneLabels"/> numbers phones.</param>
/// <param name="Start">The first frame.</param>
/// <param name="End">The frame after the last.</param>
internal readonly record struct LabelledSegment(int Label, int Start, int End)
{
    public int Length => End - Start;
}

/// <summary>Labelled vectors that are scored together: a stretch of speech, or a few unrelated vectors.</summary>
/// <param name="Frames">A row for each vector.</param>
/// <param name="Classes">Each one's class.</param>
internal sealed record MarginExample(Matrix Frames, int[] Classes)
{
    /// <summary>For speech, the phones, which cover every frame.</summary>
    public LabelledSegment[] Segments { get; init; } = [];

    /// <summary>The ellipsoid that must win each frame; null when its whole class may.</summary>
    public int[]? TargetEllipsoids { get; init; }

    /// <summary>Fixes the targets as the likeliest ellipsoids of the right classes (Sha and Saul 2006, section 2.3).</summary>
    public static MarginExample[] WithTargetEllipsoids(MarginExample[] examples, Ellipsoids ellipsoids, Workers workers)
    {
        var result = new MarginExample[examples.Length];
        workers.ForEach(examples.Length, () => new EllipsoidScores(ellipsoids), (i, scores) =>
        {
            scores.Load(examples[i].Frames.View);
            result[i] =
                examples[i] with { TargetEllipsoids = [.. examples[i].Classes.Select((@class, frame) => scores.BestEllipsoidOf(frame, @class))] };
        });
        return result;
    }

    /// <summary>The log of each class's share of the frames, with half a frame added to each.</summary>
    public static float[] LogPriors(MarginExample[] examples, int classCount)
    {
        double[] counts = [.. Enumerable.Repeat(0.5, classCount)];
        foreach (int @class in examples.SelectMany(example => example.Classes))
        {
            counts[@class]++;
        }

        double total = counts.Sum();
        return [.. counts.Select(count => (float)Math.Log(count / total))];
    }
}
