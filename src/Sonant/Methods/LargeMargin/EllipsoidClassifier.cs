using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// Trains and applies large-margin Gaussian mixtures that classify independent vectors (Sha and Saul 2006, section 2).
/// </summary>
internal static class EllipsoidClassifier
{
    private const int DefaultPassCount = 30;
    private const double DefaultLearningRate = 0.003;
    private const double DefaultTracePenalty = 1e-4;
    private const float DefaultMargin = 10;

    private const int RowsPerExample = 32;
    private const int RowsPerPredictionJob = 1024;

    // A smaller data set has no vectors to spare, so its training error picks the best pass.
    private const int MinVectorsForHoldOut = 500;

    // One vector in MinHoldOutStride is held out, or fewer where that would be many more than MaxHeldOutVectors.
    private const int MinHoldOutStride = 10;
    private const int MaxHeldOutVectors = 10_000;

    /// <summary>
    /// Trains on a matrix with one vector a row. The vectors should be whitened. The ellipsoids that are returned include the
    /// class priors.
    /// </summary>
    public static Ellipsoids Train(
        Matrix vectors, int[] labels, int classCount, MarginSettings settings, ICollection<Problem> warnings, Workers workers)
    {
        int[] shuffledRows = [.. Enumerable.Range(0, vectors.RowCount)];
        new Random(settings.Seed).Shuffle(shuffledRows);
        int[] heldOutRows = SelectHeldOut(shuffledRows, labels);
        MarginExample validation = GatherRows(vectors, labels, heldOutRows.Length > 0 ? heldOutRows : shuffledRows);
        MarginExample[] examples =
            [.. shuffledRows.Except(heldOutRows).Chunk(RowsPerExample).Select(rows => GatherRows(vectors, labels, rows))];

        float[] logPriors = MarginExample.LogPriors(examples, classCount);
        Ellipsoids start = EllipsoidEstimator.Estimate(
            examples, EllipsoidEstimator.ClassOccupancies, logPriors, settings.ComponentCount, workers);
        if (settings.FixesTargets)
        {
            examples = MarginExample.WithTargetEllipsoids(examples, start, workers);
        }

        // The priors are already in the ellipsoids, so the loss adds none.
        var objective = new MarginObjective(
            () => new FrameMarginLoss(logPriors: new float[classCount], settings.Margin ?? DefaultMargin),
            settings.TracePenalty ?? DefaultTracePenalty);
        MarginSolverSettings solverSettings =
            settings.ToSolverSettings(DefaultPassCount, DefaultLearningRate, defaultPerturbation: 0);
        var trainer = new MarginTrainer(solverSettings, Checkpoint.None, warnings, workers);
        MarginModel trained = trainer.Train(
            new MarginModel(start, []), objective, examples, model => PercentError(model.Ellipsoids, validation, workers));
        return trained.Ellipsoids;
    }

    /// <summary>Returns the best-scoring class of each vector.</summary>
    public static int[] Predict(Ellipsoids ellipsoids, Matrix vectors, Workers workers)
    {
        var predictions = new int[vectors.RowCount];
        int[] classColumns = [.. Enumerable.Range(0, ellipsoids.StateCount)];
        int jobCount = (vectors.RowCount + RowsPerPredictionJob - 1) / RowsPerPredictionJob;
        workers.ForEach(
            jobCount,
            () => (Scores: new EllipsoidScores(ellipsoids), ClassScores: new Matrix(0, 0)),
            (job, buffers) =>
            {
                int firstRow = job * RowsPerPredictionJob;
                int rowCount = Math.Min(RowsPerPredictionJob, vectors.RowCount - firstRow);
                buffers.Scores.Load(vectors.View.RowRange(firstRow, rowCount));
                buffers.ClassScores.Reshape(rowCount, classColumns.Length);
                buffers.Scores.ComputeClassScores(buffers.ClassScores, classColumns);
                for (int row = 0; row < rowCount; row++)
                {
                    predictions[firstRow + row] = TensorPrimitives.IndexOfMax(buffers.ClassScores[row]);
                }
            });
        return predictions;
    }

    // Holds out the same fraction of every class, so that even a rare class keeps vectors to train on.
    private static int[] SelectHeldOut(int[] rows, int[] labels)
    {
        if (rows.Length < MinVectorsForHoldOut)
        {
            return [];
        }

        int stride = Math.Max(MinHoldOutStride, rows.Length / MaxHeldOutVectors);
        IEnumerable<IGrouping<int, int>> rowsByClass = rows.GroupBy(row => labels[row]);
        return [.. rowsByClass.SelectMany(classRows => classRows.Where((_, i) => i % stride == stride - 1))];
    }

    private static MarginExample GatherRows(Matrix vectors, int[] labels, int[] rows)
    {
        var frames = new Matrix(rows.Length, vectors.ColumnCount, [.. rows.SelectMany(row => vectors[row].ToArray())]);
        return new MarginExample(frames, [.. rows.Select(row => labels[row])]);
    }

    private static double PercentError(Ellipsoids ellipsoids, MarginExample example, Workers workers)
    {
        int[] predictions = Predict(ellipsoids, example.Frames, workers);
        return predictions.Zip(example.Classes, (predicted, correct) => predicted == correct ? 0 : 100).Average();
    }
}
