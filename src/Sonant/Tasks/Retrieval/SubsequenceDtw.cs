using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Retrieval;

/// <summary>
/// Dynamic time warping of a whole query against any stretch of speech that is between half and twice as long (Sakoe and Chiba
/// 1978, the asymmetric form with P = 1). Every frame of the query counts exactly once in a path's cost, so paths of different
/// lengths can be compared. Not thread-safe.
/// </summary>
/// <remarks>
/// A matrix of distances has one row for each frame of the speech, and one column for each frame of the query, between
/// <see cref="PaddingColumns"/>. No cell depends on another cell of its own row, so a row is computed with SIMD vectors.
/// </remarks>
internal sealed class SubsequenceDtw
{
    /// <summary>The cost of a cell that no path reaches.</summary>
    public const float UnreachableCost = 1e30f;

    /// <summary>
    /// How far a path of segmental DTW may stray from its diagonal, in frames. Diagonals are also this far apart.
    /// </summary>
    public const int BandRadius = 6;

    /// <summary>A row of distances has this many unused columns before those of the query, and at least as many after.</summary>
    public const int PaddingColumns = Simd.MaxLanes;

    // The recursion needs the current row and the two before it, which are kept in a ring.
    private const int RingRows = 3;

    // For each cell of the ring, the cost of the best path into it, and the row at which that path starts. The row is a float so
    // that one SIMD mask can select both.
    private readonly Matrix costs = new(0, 0);
    private readonly Matrix starts = new(0, 0);

    /// <summary>Finds the best path that ends at each frame of the speech. A path may start at any frame.</summary>
    /// <param name="distances">The distances between the frames of the speech and those of the query.</param>
    /// <param name="queryLength">The number of frames in the query.</param>
    /// <param name="endCosts">
    /// Receives, for each row, the cost per query frame of the best path that ends there, or <see cref="UnreachableCost"/>.
    /// </param>
    /// <param name="startRows">Receives the row at which each of those paths starts.</param>
    public void AlignSubsequence(Matrix distances, int queryLength, Span<float> endCosts, Span<float> startRows)
    {
        endCosts.Fill(UnreachableCost);
        AlignRows(distances, queryLength, 0, distances.RowCount, diagonal: null, endCosts, startRows);
    }

    /// <summary>
    /// Like <see cref="AlignSubsequence"/>, but a path must stay within <see cref="BandRadius"/> of one of a series of diagonals
    /// (the segmental DTW of Zhang and Glass 2009).
    /// </summary>
    public void AlignSegmental(Matrix distances, int queryLength, Span<float> endCosts, Span<float> startRows)
    {
        endCosts.Fill(UnreachableCost);
        for (int diagonal = 0; diagonal + queryLength - BandRadius <= distances.RowCount; diagonal += BandRadius)
        {
            int firstRow = Math.Max(0, diagonal - BandRadius);
            int endRow = Math.Min(distances.RowCount, diagonal + queryLength + BandRadius);
            AlignRows(distances, queryLength, firstRow, endRow, diagonal, endCosts, startRows);
        }
    }

    // The place in the ring of the row that is rowsBack before this one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int RingIndex(int row, int rowsBack) => (row + RingRows - rowsBack) % RingRows;

    // Runs the recursion over a range of rows, and lowers endCosts wherever it finds a better path. A diagonal is given as the
    // row at which it meets the query's first frame; with none, there is no band.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AlignRows(
        Matrix distances, int queryLength, int firstRow, int endRow, int? diagonal, Span<float> endCosts, Span<float> startRows)
    {
        costs.Reshape(RingRows, distances.ColumnCount).Values.Fill(UnreachableCost);
        starts.Reshape(RingRows, distances.ColumnCount);
        int lastQueryColumn = PaddingColumns + queryLength - 1;
        for (int row = firstRow; row < endRow; row++)
        {
            // A path may begin at any row. It comes from the previous row's cell before the query's first frame, at no cost.
            costs[RingIndex(row, 1), PaddingColumns - 1] = 0;
            starts[RingIndex(row, 1), PaddingColumns - 1] = row;

            int firstColumn = PaddingColumns;
            int lastColumn = lastQueryColumn;
            if (diagonal is int diagonalRow)
            {
                int bandCentre = PaddingColumns + row - diagonalRow;
                firstColumn = Math.Max(firstColumn, bandCentre - BandRadius);
                lastColumn = Math.Min(lastColumn, bandCentre + BandRadius);
            }

            ComputeRow(distances, row, firstColumn, lastColumn);

            // The next two rows read these cells just outside the band, which hold old values or the overrun of the last vector.
            Span<float> rowCosts = costs[RingIndex(row, 0)];
            rowCosts[firstColumn - 1] = UnreachableCost;
            rowCosts[lastColumn + 1] = UnreachableCost;
            rowCosts[lastColumn + 2] = UnreachableCost;

            if (lastColumn == lastQueryColumn && rowCosts[lastColumn] < UnreachableCost)
            {
                float meanCost = rowCosts[lastColumn] / queryLength;
                if (meanCost < endCosts[row])
                {
                    endCosts[row] = meanCost;
                    startRows[row] = starts[RingIndex(row, 0), lastColumn];
                }
            }
        }
    }

    // Fills one row of the ring, from firstColumn to lastColumn inclusive. The last vector may run past lastColumn.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ComputeRow(Matrix distances, int row, int firstColumn, int lastColumn)
    {
        ReadOnlySpan<float> rowDistances = distances[row];
        ReadOnlySpan<float> distancesOneBack = distances[Math.Max(0, row - 1)];
        Span<float> rowCosts = costs[RingIndex(row, 0)];
        Span<float> costsOneBack = costs[RingIndex(row, 1)];
        Span<float> costsTwoBack = costs[RingIndex(row, 2)];
        Span<float> rowStarts = starts[RingIndex(row, 0)];
        Span<float> startsOneBack = starts[RingIndex(row, 1)];
        Span<float> startsTwoBack = starts[RingIndex(row, 2)];
        for (int i = firstColumn; i <= lastColumn; i += Vector<float>.Count)
        {
            var distance = new Vector<float>(rowDistances[i..]);

            // The even step matches one frame of the speech to one frame of the query.
            Vector<float> evenCost = new Vector<float>(costsOneBack[(i - 1)..]) + distance;
            var evenStart = new Vector<float>(startsOneBack[(i - 1)..]);

            // The slow step matches two frames of the speech to one of the query, at the mean of their distances.
            Vector<float> meanDistance = 0.5f * (new Vector<float>(distancesOneBack[i..]) + distance);
            Vector<float> slowCost = new Vector<float>(costsTwoBack[(i - 1)..]) + meanDistance;
            var slowStart = new Vector<float>(startsTwoBack[(i - 1)..]);

            // The fast step matches one frame of the speech to two of the query.
            var distanceBefore = new Vector<float>(rowDistances[(i - 1)..]);
            Vector<float> fastCost = new Vector<float>(costsOneBack[(i - 2)..]) + distanceBefore + distance;
            var fastStart = new Vector<float>(startsOneBack[(i - 2)..]);

            Vector<float> bestCost = Vector.MinNative(evenCost, slowCost);
            Vector<float> bestStart = Vector.ConditionalSelect(Vector.LessThan(slowCost, evenCost), slowStart, evenStart);
            Vector.ConditionalSelect(Vector.LessThan(fastCost, bestCost), fastStart, bestStart).CopyTo(rowStarts[i..]);
            Vector.MinNative(bestCost, fastCost).CopyTo(rowCosts[i..]);
        }
    }
}
