using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Margin;

/// <summary>Large-margin Gaussian mixtures for separate vectors (Sha and Saul 2006, section 2).</summary>
internal static class EllipsoidClassifier
{
    private const int UsualPasses = 30, ExampleRows = 32, PredictedRows = 1024;
    private const double UsualRate = 0.003, UsualTrace = 1e-4;
    private const float UsualMargin = 10;

    // With fewer vectors than the first, none can be spared, and the error on all of them picks the pass.
    private const int FewestToHoldOut = 500, MostHeldOut = 10_000;

    /// <summary>The vectors should be whitened. The classes' priors are part of the ellipsoids.</summary>
    public static Ellipsoids Train(
        Matrix vectors, int[] labels, int classes, MarginSettings settings, ICollection<Problem> warnings, Workers workers)
    {
        int[] order = [.. Enumerable.Range(0, vectors.Rows)];
        new Random(settings.Seed).Shuffle(order);
        Example ExampleOf(int[] rows) => new(
            new Matrix(rows.Length, vectors.Columns, [.. rows.SelectMany(row => vectors[row].ToArray())]),
            [.. rows.Select(row => labels[row])]);

        // Taking the same share of each class leaves even a rare one something to train on.
        int stride = vectors.Rows < FewestToHoldOut ? int.MaxValue : Math.Max(10, vectors.Rows / MostHeldOut);
        int[] heldOut = [.. order.GroupBy(row => labels[row]).SelectMany(rows => rows.Where((_, i) => i % stride == stride - 1))];
        Example judged = ExampleOf(heldOut.Length > 0 ? heldOut : order);
        Example[] examples = [.. order.Except(heldOut).Chunk(ExampleRows).Select(ExampleOf)];
        Ellipsoids start = EllipsoidEstimation.Estimate(
            examples, EllipsoidEstimation.ByClass, Example.LogPriors(examples, classes), settings.Components, workers);
        var objective = new MarginObjective(
            () => new FrameLoss(new float[classes], settings.Margin ?? UsualMargin), settings.Trace ?? UsualTrace);
        double ErrorOf(MarginModel model) => Predict(model.Ellipsoids, judged.Frames, workers).Zip(judged.Classes)
            .Average(each => each.First == each.Second ? 0 : 100);
        examples = settings.FixedTargets ? Example.WithTargets(examples, start, workers) : examples;
        var training = new MarginTraining(settings.Solver(UsualPasses, UsualRate, 0), Checkpoint.None, warnings, workers);
        return training.Run(new MarginModel(start, []), objective, examples, ErrorOf).Ellipsoids;
    }

    /// <summary>The class with the best score for each vector.</summary>
    public static int[] Predict(Ellipsoids ellipsoids, Matrix vectors, Workers workers)
    {
        int[] best = new int[vectors.Rows], columns = [.. Enumerable.Range(0, ellipsoids.StateCount)];
        workers.ForEach(
            (vectors.Rows + PredictedRows - 1) / PredictedRows,
            () => (Scores: new EllipsoidScores(ellipsoids), Classes: new Matrix(0, 0)),
            (job, own) =>
            {
                int first = job * PredictedRows, count = Math.Min(PredictedRows, vectors.Rows - first);
                own.Scores.Load(vectors.View.RowRange(first, count));
                own.Scores.Mix(own.Classes.Reshape(count, columns.Length), columns);
                for (int row = 0; row < count; row++)
                {
                    best[first + row] = TensorPrimitives.IndexOfMax(own.Classes[row]);
                }
            });
        return best;
    }
}
