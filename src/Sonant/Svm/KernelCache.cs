using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Sums weighted rows of the kernel matrix of some points. It keeps the rows that are likely to be asked for again, and drops the
/// oldest when it is full. Not thread-safe.
/// </summary>
internal sealed class KernelCache(Points points, int mostValues, Workers workers)
{
    private const int None = -1;

    private readonly KernelColumns columns = new(points, workers);
    private readonly Matrix kept = new(0, 0), sums = new(0, 0);
    private readonly Growable<int> members = new(), slotOf = new(), owners = new();
    private readonly Growable<int> newRows = new(), newSlots = new(), passingRows = new();
    private readonly Growable<float> newWeights = new(), passingWeights = new();
    private float gamma;
    private int oldest;

    /// <summary>Forgets everything, and takes these points for the rows and the columns.</summary>
    public void Load(ReadOnlySpan<int> chosen, float kernelGamma)
    {
        columns.Load(chosen);
        chosen.CopyTo(members.Reset(chosen.Length));
        slotOf.Reset(chosen.Length).Fill(None);
        kept.Reshape(Math.Clamp(mostValues / columns.Padded, 1, chosen.Length), columns.Padded);
        owners.Reset(kept.Rows).Fill(None);
        (gamma, oldest) = (kernelGamma, 0);
    }

    /// <summary>Σ weight × row, for each column. It is good until the next call.</summary>
    public Span<float> Sum(ReadOnlySpan<(int Index, float Weight, bool Recurs)> terms)
    {
        Span<float> total = sums.Reshape(1, columns.Padded).Values;
        total.Clear();
        foreach ((int index, float weight, _) in terms)
        {
            if (slotOf[index] != None)
            {
                TensorPrimitives.FusedMultiplyAdd(kept[slotOf[index]], weight, total, total);
            }
        }

        SortMisses(terms);
        columns.AddWeighted(passingRows.Memory, passingWeights.Memory, gamma, sums);
        columns.Fill(newRows.Memory, gamma, kept, newSlots.Memory);
        for (int i = 0; i < newSlots.Count; i++)
        {
            TensorPrimitives.FusedMultiplyAdd(kept[newSlots[i]], newWeights[i], total, total);
        }

        return total[..members.Count];
    }

    private void SortMisses(ReadOnlySpan<(int Index, float Weight, bool Recurs)> terms)
    {
        newRows.Clear();
        newSlots.Clear();
        newWeights.Clear();
        passingRows.Clear();
        passingWeights.Clear();
        foreach ((int index, float weight, bool recurs) in terms)
        {
            if (slotOf[index] == None && recurs && newSlots.Count < kept.Rows)
            {
                newSlots.Add(index);
                newRows.Add(members[index]);
                newWeights.Add(weight);
            }
            else if (slotOf[index] == None)
            {
                passingRows.Add(members[index]);
                passingWeights.Add(weight);
            }
        }

        // Only now, so that a row which was just summed is not taken for a miss.
        foreach (ref int index in newSlots.Span)
        {
            if (owners[oldest] != None)
            {
                slotOf[owners[oldest]] = None;
            }

            (owners[oldest], slotOf[index]) = (index, oldest);
            (index, oldest) = (oldest, (oldest + 1) % kept.Rows);
        }
    }
}
