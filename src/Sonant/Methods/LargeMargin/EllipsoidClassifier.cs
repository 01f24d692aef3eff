using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>Large-margin Gaussian mixtures for separate vectors (Sha and Saul 2006, section 2).</summary>
internal static class EllipsoidClassifier
{
    private const int DefaultPassCount = 30, RowsPerExample = 32, RowsPerPredictionJob = 1024;
    private const double DefaultLearningRate = 0.003, DefaultTracePenalty = 1e-4;
    private const float DefaultMargin = 10;

    // With fewer vectors than the first, none can be spared, and the error on all of them picks the pass.
    private const int MinVectorsForHoldOut = 500, MaxHeldOutVectors = 10_000;

    /// <summary>The vectors should be whitened. The classes' priors are part of the ellipsoids.</summary>
    public static Ellipsoids Train(
        Matrix vectors, int[] labels, int classCount, MarginSettings settings, ICollection<Problem> warnings, Workers workers)
    {
        int[] order = [.. Enumerable.Range(0, vectors.RowCount)];
        new Random(settings.Seed).Shuffle(order);
        MarginExample ExampleOf(int[] rows) => new(
            new Matrix(rows.Length, vectors.ColumnCount, [.. rows.SelectMany(row => vectors[row].ToArray())]),
            [.. rows.Select(row => labels[row])]);

        // Taking the same share of each class leaves even a rare one something to train on.
        int stride = vectors.RowCount < MinVectorsForHoldOut ? int.MaxValue : Math.Max(10, vectors.RowCount / MaxHeldOutVectors);
        int[] heldOut = [.. order.GroupBy(row => labels[row]).SelectMany(rows => rows.Where((_, i) => i % stride == stride - 1))];
        MarginExample judged = ExampleOf(heldOut.Length > 0 ? heldOut : order);
        MarginExample[] examples = [.. order.Except(heldOut).Chunk(RowsPerExample).Select(ExampleOf)];
        Ellipsoids start = EllipsoidEstimator.Estimate(
            examples, EllipsoidEstimator.ClassOccupancies, MarginExample.LogPriors(examples, classCount), settings.ComponentCount, workers);
        var objective = new MarginObjective(
            () => new FrameMarginLoss(new float[classCount], settings.Margin ?? DefaultMargin), settings.TracePenalty ?? DefaultTracePenalty);
        double ErrorOf(MarginModel model) => Predict(model.Ellipsoids, judged.Frames, workers).Zip(judged.Classes)
            .Average(each => each.First == each.Second ? 0 : 100);
        examples = settings.FixesTargets ? MarginExample.WithTargetEllipsoids(examples, start, workers) : examples;
        var training = new MarginTrainer(settings.ToSolverSettings(DefaultPassCount, DefaultLearningRate, 0), Checkpoint.None, warnings, workers);
        return training.Train(new MarginModel(start, []), objective, examples, ErrorOf).Ellipsoids;
    }

    /// <summary>The class with the best score for each vector.</summary>
    public static int[] Predict(Ellipsoids ellipsoids, Matrix vectors, Workers workers)
    {
        int[] best = new int[vectors.RowCount], columns = [.. Enumerable.Range(0, ellipsoids.StateCount)];
        workers.ForEach(
            (vectors.RowCount + RowsPerPredictionJob - 1) / RowsPerPredictionJob,
            () => (Scores: new EllipsoidScores(ellipsoids), Classes: new Matrix(0, 0)),
            (job, own) =>
            {
                int first = job * RowsPerPredictionJob, count = Math.Min(RowsPerPredictionJob, vectors.RowCount - first);
                own.Scores.Load(vectors.View.RowRange(first, count));
                own.Scores.ComputeClassScores(own.Classes.Reshape(count, columns.Length), columns);
                for (int row = 0; row < count; row++)
                {
                    best[first + row] = TensorPrimitives.IndexOfMax(own.Classes[row]);
                }
            });
        return best;
    }
}
