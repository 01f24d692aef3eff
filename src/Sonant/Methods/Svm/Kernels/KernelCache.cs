using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Computes weighted sums of rows of a kernel matrix, for the gradient updates of <see cref="SmoSolver"/>. Rows that are likely
/// to be needed again are cached, and the oldest row is evicted when the cache is full. Not thread-safe.
/// </summary>
/// <param name="points">The points from which <see cref="Load"/> selects.</param>
/// <param name="maxValues">The capacity of the cache, in floats. At least one row is always cached.</param>
/// <param name="workers">The threads that compute missing rows.</param>
internal sealed class KernelCache(KernelPoints points, int maxValues, Workers workers)
{
    private const int NotCached = -1;

    private readonly KernelColumns columns = new(points, workers);
    private readonly Matrix sums = new(0, 0);

    // A "row" is a position among the loaded points, and a "slot" is a row of cachedRows.
    private readonly Matrix cachedRows = new(0, 0);
    private readonly StructList<int> pointOfRow = new(), slotOfRow = new(), rowInSlot = new();

    // The current call's misses that enter the cache.
    private readonly StructList<int> newRows = new(), newPoints = new(), newSlots = new();
    private readonly StructList<float> newWeights = new();

    // The current call's misses that are summed without being stored.
    private readonly StructList<int> uncachedPoints = new();
    private readonly StructList<float> uncachedWeights = new();

    private float gamma;
    private int oldestSlot;

    /// <summary>Empties the cache, and makes the given points the rows and the columns of the kernel matrix.</summary>
    public void Load(ReadOnlySpan<int> pointIndices, float kernelGamma)
    {
        columns.Load(pointIndices);
        pointIndices.CopyTo(pointOfRow.Reset(pointIndices.Length));
        slotOfRow.Reset(pointIndices.Length).Fill(NotCached);

        int slotCount = Math.Clamp(maxValues / columns.PaddedColumnCount, 1, pointIndices.Length);
        cachedRows.Reshape(slotCount, columns.PaddedColumnCount);
        rowInSlot.Reset(slotCount).Fill(NotCached);
        gamma = kernelGamma;
        oldestSlot = 0;
    }

    /// <summary>Returns Σ weight × row, with a value for each loaded point. The span is valid until the next call.</summary>
    /// <param name="terms">Each row's position among the loaded points, its weight, and whether it is worth caching.</param>
    public Span<float> WeightedRowSum(ReadOnlySpan<(int Row, float Weight, bool ShouldCache)> terms)
    {
        Span<float> total = sums.Reshape(1, columns.PaddedColumnCount).Values;
        total.Clear();
        foreach ((int row, float weight, _) in terms)
        {
            if (slotOfRow[row] != NotCached)
            {
                TensorPrimitives.FusedMultiplyAdd(cachedRows[slotOfRow[row]], weight, total, total);
            }
        }

        // All misses are found before any eviction, so that a row which was just summed is not taken for a miss.
        PartitionMisses(terms);
        AssignSlots();

        columns.AddWeightedRows(uncachedPoints.Memory, uncachedWeights.Memory, gamma, sums);
        columns.ComputeKernelRows(newPoints.Memory, gamma, cachedRows, newSlots.Memory);
        for (int i = 0; i < newSlots.Count; i++)
        {
            TensorPrimitives.FusedMultiplyAdd(cachedRows[newSlots[i]], newWeights[i], total, total);
        }

        return total[..pointOfRow.Count];
    }

    private void PartitionMisses(ReadOnlySpan<(int Row, float Weight, bool ShouldCache)> terms)
    {
        newRows.Clear();
        newPoints.Clear();
        newWeights.Clear();
        uncachedPoints.Clear();
        uncachedWeights.Clear();
        foreach ((int row, float weight, bool shouldCache) in terms)
        {
            if (slotOfRow[row] != NotCached)
            {
                continue;
            }

            if (shouldCache && newRows.Count < cachedRows.RowCount)
            {
                newRows.Add(row);
                newPoints.Add(pointOfRow[row]);
                newWeights.Add(weight);
            }
            else
            {
                uncachedPoints.Add(pointOfRow[row]);
                uncachedWeights.Add(weight);
            }
        }
    }

    private void AssignSlots()
    {
        newSlots.Clear();
        foreach (int row in newRows.Span)
        {
            int evictedRow = rowInSlot[oldestSlot];
            if (evictedRow != NotCached)
            {
                slotOfRow[evictedRow] = NotCached;
            }

            rowInSlot[oldestSlot] = row;
            slotOfRow[row] = oldestSlot;
            newSlots.Add(oldestSlot);
            oldestSlot = (oldestSlot + 1) % cachedRows.RowCount;
        }
    }
}
