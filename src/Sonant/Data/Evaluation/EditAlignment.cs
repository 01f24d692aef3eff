using System.Numerics;

namespace Sonant.Evaluation;

/// <summary>
/// Finds the cheapest alignment of n reference labels with m hypothesis labels, by dynamic programming. Only every √n-th row of
/// the table is kept as a checkpoint, and the traceback computes the rows between again. Memory therefore grows as m√n, and ties
/// are broken just as they would be with the whole table.
/// </summary>
/// <remarks>
/// Cell (i, j) is for the first i reference labels and the first j hypothesis labels. It holds a gain and not a cost: how much
/// the best alignment saves over one of gaps alone. A gap then adds nothing, and row 0 and column 0 are zero.
/// </remarks>
internal sealed class EditAlignment
{
    /// <summary>The longest sequence that may be aligned. Two of this length take about 250 MB.</summary>
    public const int MaxLabels = 100_000;

    /// <summary>The index that stands opposite an insertion or a deletion.</summary>
    public const int GapIndex = -1;

    private readonly int[] referenceCodes;
    private readonly int[] hypothesisCodes;
    private readonly bool prefersInsertion;
    private readonly int matchGain;
    private readonly int mismatchGain;
    private readonly CancellationToken cancellation;

    // The table is computed in blocks of this many rows. Checkpoint k is row k * blockHeight.
    private readonly int blockHeight;
    private readonly List<int[]> checkpoints;

    // The current block: a checkpoint, and then the rows below it.
    private readonly int[][] block;

    private EditAlignment(string[] reference, string[] hypothesis, EditCosts costs, CancellationToken cancellation)
    {
        var codeByLabel = new Dictionary<string, int>();
        referenceCodes = Encode(reference, codeByLabel);
        hypothesisCodes = Encode(hypothesis, codeByLabel);
        prefersInsertion = costs.PrefersInsertion;
        matchGain = 2 * costs.Gap;
        mismatchGain = matchGain - costs.Substitution;
        this.cancellation = cancellation;
        blockHeight = (int)Math.Sqrt(reference.Length) + 1;
        block = [.. Enumerable.Range(0, blockHeight + 1).Select(_ => new int[hypothesis.Length + 1])];
        checkpoints = [block[0]];
    }

    /// <summary>The Levenshtein distance: the fewest substitutions, deletions and insertions.</summary>
    public static int Distance(string[] reference, string[] hypothesis) => Align(reference, hypothesis, EditCosts.Levenshtein)
        .Count(step => reference.ElementAtOrDefault(step.Reference) != hypothesis.ElementAtOrDefault(step.Hypothesis));

    /// <summary>The steps of the alignment in order, as indices into the two sequences or <see cref="GapIndex"/>.</summary>
    public static List<(int Reference, int Hypothesis)> Align(
        string[] reference, string[] hypothesis, EditCosts costs, CancellationToken cancellation = default)
    {
        var alignment = new EditAlignment(reference, hypothesis, costs, cancellation);
        alignment.ComputeCheckpoints();
        return alignment.TraceBack();
    }

    // Numbers the labels, so that they can be compared a vector at a time.
    private static int[] Encode(string[] labels, Dictionary<string, int> codeByLabel)
    {
        var codes = new int[labels.Length];
        for (int i = 0; i < labels.Length; i++)
        {
            codeByLabel.TryAdd(labels[i], codeByLabel.Count);
            codes[i] = codeByLabel[labels[i]];
        }

        return codes;
    }

    // The span "row" starts at column 1, and the span "above" at column 0.
    private static void FillRow(
        ReadOnlySpan<int> above, Span<int> row, int referenceCode, ReadOnlySpan<int> hypothesisCodes, int matchGain,
        int mismatchGain)
    {
        // Pairings and deletions depend only on the row above, so they are computed a vector at a time.
        int j = 0;
        for (; j + Vector<int>.Count <= row.Length; j += Vector<int>.Count)
        {
            Vector<int> isMatch = Vector.Equals(Vector.Create(hypothesisCodes[j..]), Vector.Create(referenceCode));
            Vector<int> gain = Vector.ConditionalSelect(isMatch, Vector.Create(matchGain), Vector.Create(mismatchGain));
            Vector.Max(Vector.Create(above[j..]) + gain, Vector.Create(above[(j + 1)..])).CopyTo(row[j..]);
        }

        for (; j < row.Length; j++)
        {
            row[j] = Math.Max(above[j] + (hypothesisCodes[j] == referenceCode ? matchGain : mismatchGain), above[j + 1]);
        }

        // Insertions make each cell the running maximum of the row. A branch could not be predicted here, so the sign bit is
        // used as a mask: lead & (lead >> 31) is min(lead, 0).
        int best = 0;
        foreach (ref int cell in row)
        {
            int lead = best - cell;
            best -= lead & (lead >> 31);
            cell = best;
        }
    }

    private void ComputeCheckpoints()
    {
        for (int top = 0; top + blockHeight < referenceCodes.Length; top += blockHeight)
        {
            FillBlock(top, blockHeight, hypothesisCodes.Length);
            checkpoints.Add([.. block[blockHeight]]);
        }
    }

    private List<(int Reference, int Hypothesis)> TraceBack()
    {
        var steps = new List<(int Reference, int Hypothesis)>();
        int i = referenceCodes.Length;
        int j = hypothesisCodes.Length;
        while (i > 0 && j > 0)
        {
            int top = (i - 1) / blockHeight * blockHeight;
            FillBlock(top, i - top, j);
            while (i > top && j > 0)
            {
                int[] row = block[i - top];
                int[] above = block[i - top - 1];
                int pairingGain = referenceCodes[i - 1] == hypothesisCodes[j - 1] ? matchGain : mismatchGain;
                bool isPairing = row[j] == above[j - 1] + pairingGain;
                bool isInsertion = prefersInsertion ? row[j] == row[j - 1] : row[j] != above[j];
                if (isPairing)
                {
                    i--;
                    j--;
                    steps.Add((i, j));
                }
                else if (isInsertion)
                {
                    j--;
                    steps.Add((GapIndex, j));
                }
                else
                {
                    i--;
                    steps.Add((i, GapIndex));
                }
            }
        }

        // One sequence is used up, so the start of the other is all deletions or all insertions.
        for (; i > 0; i--)
        {
            steps.Add((i - 1, GapIndex));
        }

        for (; j > 0; j--)
        {
            steps.Add((GapIndex, j - 1));
        }

        steps.Reverse();
        return steps;
    }

    // Computes the rows below the checkpoint at row "top", as far as the given column.
    private void FillBlock(int top, int rowCount, int lastColumn)
    {
        cancellation.ThrowIfCancellationRequested();
        block[0] = checkpoints[top / blockHeight];
        for (int k = 0; k < rowCount; k++)
        {
            Span<int> row = block[k + 1].AsSpan(1, lastColumn);
            FillRow(block[k], row, referenceCodes[top + k], hypothesisCodes, matchGain, mismatchGain);
        }
    }
}
