using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Sums weighted rows of the kernel matrix of some points. It keeps the rows that are likely to be asked for again, and drops the
/// oldest when it is full. Not thread-safe.
/// </summary>
internal sealed class KernelCache(KernelPoints points, int maxValues, Workers workers)
{
    private const int NotCached = -1;

    private readonly KernelColumns columns = new(points, workers);
    private readonly Matrix cachedRows = new(0, 0), sums = new(0, 0);
    private readonly StructList<int> members = new(), slotOf = new(), rowInSlot = new();
    private readonly StructList<int> newRows = new(), newSlots = new(), uncachedRows = new();
    private readonly StructList<float> newWeights = new(), uncachedWeights = new();
    private float gamma;
    private int oldestSlot;

    /// <summary>Forgets everything, and takes these points for the rows and the columns.</summary>
    public void Load(ReadOnlySpan<int> pointIndices, float kernelGamma)
    {
        columns.Load(pointIndices);
        pointIndices.CopyTo(members.Reset(pointIndices.Length));
        slotOf.Reset(pointIndices.Length).Fill(NotCached);
        cachedRows.Reshape(Math.Clamp(maxValues / columns.PaddedColumnCount, 1, pointIndices.Length), columns.PaddedColumnCount);
        rowInSlot.Reset(cachedRows.RowCount).Fill(NotCached);
        (gamma, oldestSlot) = (kernelGamma, 0);
    }

    /// <summary>Σ weight × row, for each column. It is good until the next call.</summary>
    public Span<float> WeightedRowSum(ReadOnlySpan<(int Index, float Weight, bool Recurs)> terms)
    {
        Span<float> total = sums.Reshape(1, columns.PaddedColumnCount).Values;
        total.Clear();
        foreach ((int index, float weight, _) in terms)
        {
            if (slotOf[index] != NotCached)
            {
                TensorPrimitives.FusedMultiplyAdd(cachedRows[slotOf[index]], weight, total, total);
            }
        }

        PartitionMisses(terms);
        columns.AddWeightedRows(uncachedRows.Memory, uncachedWeights.Memory, gamma, sums);
        columns.ComputeKernelRows(newRows.Memory, gamma, cachedRows, newSlots.Memory);
        for (int i = 0; i < newSlots.Count; i++)
        {
            TensorPrimitives.FusedMultiplyAdd(cachedRows[newSlots[i]], newWeights[i], total, total);
        }

        return total[..members.Count];
    }

    private void PartitionMisses(ReadOnlySpan<(int Index, float Weight, bool Recurs)> terms)
    {
        newRows.Clear();
        newSlots.Clear();
        newWeights.Clear();
        uncachedRows.Clear();
        uncachedWeights.Clear();
        foreach ((int index, float weight, bool recurs) in terms)
        {
            if (slotOf[index] == NotCached && recurs && newSlots.Count < cachedRows.RowCount)
            {
                newSlots.Add(index);
                newRows.Add(members[index]);
                newWeights.Add(weight);
            }
            else if (slotOf[index] == NotCached)
            {
                uncachedRows.Add(members[index]);
                uncachedWeights.Add(weight);
            }
        }

        // Only now, so that a row which was just summed is not taken for a miss.
        foreach (ref int index in newSlots.Span)
        {
            if (rowInSlot[oldestSlot] != NotCached)
            {
                slotOf[rowInSlot[oldestSlot]] = NotCached;
            }

            (rowInSlot[oldestSlot], slotOf[index]) = (index, oldestSlot);
            (index, oldestSlot) = (oldestSlot, (oldestSlot + 1) % cachedRows.RowCount);
        }
    }
}
