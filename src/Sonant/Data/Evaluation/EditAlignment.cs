using System.Numerics;

namespace Sonant.Evaluation;

/// <summary>The costs of an alignment, and which of two equally cheap gaps the trace from the end takes.</summary>
/// <param name="Substitution">The cost of pairing unequal labels. Equal ones cost nothing.</param>
/// <param name="Gap">The cost of an insertion or a deletion.</param>
/// <param name="PrefersInsertion">Whether an insertion is taken before a deletion. A pair is taken before both.</param>
internal sealed record EditCosts(int Substitution, int Gap, bool PrefersInsertion)
{
    /// <summary>Those of NIST's sclite.</summary>
    public static EditCosts Sclite { get; } = new(4, 3, PrefersInsertion: true);

    public static EditCosts Levenshtein { get; } = new(1, 1, PrefersInsertion: false);
}

/// <summary>
/// The cheapest alignment of two label sequences. Only every √n-th row of the table is kept, and the rows between are
/// computed again on the way back, so that memory grows as m√n while ties fall just as they would in the whole table.
/// </summary>
internal static class EditAlignment
{
    /// <summary>The longest sequence: two of this length take some 250 MB.</summary>
    public const int MaxLabels = 100_000;

    /// <summary>The index that stands opposite an insertion or a deletion.</summary>
    public const int GapIndex = -1;

    /// <summary>The fewest substitutions, deletions and insertions.</summary>
    public static int Distance(string[] reference, string[] hypothesis) => Align(reference, hypothesis, EditCosts.Levenshtein)
        .Count(step => reference.ElementAtOrDefault(step.Reference) != hypothesis.ElementAtOrDefault(step.Hypothesis));

    /// <summary>The steps of the alignment in order, as indices into the two sequences.</summary>
    public static List<(int Reference, int Hypothesis)> Align(
        string[] reference, string[] hypothesis, EditCosts costs, CancellationToken cancellation = default)
    {
        var codes = new Dictionary<string, int>();
        int[] left = Array.ConvertAll(reference, CodeOf), right = Array.ConvertAll(hypothesis, CodeOf);

        // A cell holds what the best path saves over one of gaps alone, so a gap adds nothing and the edges are zero.
        int match = 2 * costs.Gap, mismatch = match - costs.Substitution;
        int stride = (int)Math.Sqrt(left.Length) + 1, i = left.Length, j = right.Length;
        int[][] rows = [.. Enumerable.Range(0, stride + 1).Select(_ => new int[right.Length + 1])];
        List<int[]> checkpoints = [rows[0]];
        for (int top = 0; top + stride < left.Length; top += stride)
        {
            FillRows(top, stride);
            checkpoints.Add([.. rows[stride]]);
        }

        var steps = new List<(int, int)>();
        while (i > 0 && j > 0)
        {
            int top = (i - 1) / stride * stride;
            FillRows(top, i - top);
            while (i > top && j > 0)
            {
                int[] row = rows[i - top], above = rows[i - top - 1];
                bool paired = row[j] == above[j - 1] + (left[i - 1] == right[j - 1] ? match : mismatch);
                bool inserted = costs.PrefersInsertion ? row[j] == row[j - 1] : row[j] != above[j];
                steps.Add(paired ? (--i, --j) : inserted ? (GapIndex, --j) : (--i, GapIndex));
            }
        }

        while (i > 0 || j > 0)
        {
            steps.Add(i > 0 ? (--i, GapIndex) : (GapIndex, --j));
        }

        steps.Reverse();
        return steps;

        int CodeOf(string label) => codes.TryAdd(label, codes.Count) ? codes.Count - 1 : codes[label];

        void FillRows(int top, int count)
        {
            cancellation.ThrowIfCancellationRequested();
            rows[0] = checkpoints[top / stride];
            for (int k = 0; k < count; k++)
            {
                FillRow(rows[k], rows[k + 1].AsSpan(1, j), left[top + k], right, match, mismatch);
            }
        }
    }

    // The row starts at column 1, and the one above at column 0.
    private static void FillRow(
        ReadOnlySpan<int> above, Span<int> row, int referenceLabel, ReadOnlySpan<int> hypothesisLabels, int matchGain, int mismatchGain)
    {
        int j = 0;
        for (; j + Vector<int>.Count <= row.Length; j += Vector<int>.Count)
        {
            Vector<int> equal = Vector.Equals(Vector.Create(hypothesisLabels[j..]), Vector.Create(referenceLabel));
            Vector<int> gain = Vector.ConditionalSelect(equal, Vector.Create(matchGain), Vector.Create(mismatchGain));
            Vector.Max(Vector.Create(above[j..]) + gain, Vector.Create(above[(j + 1)..])).CopyTo(row[j..]);
        }

        for (; j < row.Length; j++)
        {
            row[j] = Math.Max(above[j] + (hypothesisLabels[j] == referenceLabel ? matchGain : mismatchGain), above[j + 1]);
        }

        // Insertions: a running maximum, without a branch since none could be predicted.
        int best = 0;
        foreach (ref int cell in row)
        {
            int lead = best - cell;
            cell = best -= lead & (lead >> 31);
        }
    }
}
