namespace Sonant.Adaptation;

/// <summary>Which elements of an affine transform are estimated. The less speech there is, the fewer it supports.</summary>
internal enum TransformShape
{
    /// <summary>Nothing is estimated.</summary>
    Identity,

    /// <summary>A scale and an offset for each dimension.</summary>
    Diagonal,

    /// <summary>
    /// Three blocks on the diagonal, which for cepstra are the statics, deltas and delta-deltas, and the offsets.
    /// </summary>
    BlockDiagonal,

    /// <summary>The whole matrix but no offsets, as in MLLT.</summary>
    Linear,

    /// <summary>The whole matrix and the offsets.</summary>
    Full,
}

/// <summary>Chooses a <see cref="TransformShape"/>, and lists its free elements.</summary>
internal static class TransformShapes
{
    private const int BlockCount = 3;

    // A diagonal transform needs this many times fewer frames than a full one.
    private const int DiagonalFrameDivisor = 15;

    /// <summary>The richest shape that the frames support, when a full one needs <paramref name="minFramesForFull"/>.</summary>
    public static TransformShape ForOccupancy(double frames, double minFramesForFull)
    {
        if (frames >= minFramesForFull)
        {
            return TransformShape.Full;
        }

        if (frames >= minFramesForFull / BlockCount)
        {
            return TransformShape.BlockDiagonal;
        }

        return frames >= minFramesForFull / DiagonalFrameDivisor ? TransformShape.Diagonal : TransformShape.Identity;
    }

    /// <summary>The columns that are estimated in a row. Column <paramref name="dimension"/> is the offset.</summary>
    public static int[] FreeColumns(this TransformShape shape, int row, int dimension)
    {
        int BlockOf(int index) => BlockCount * index / dimension;
        bool IsOffset(int column) => column == dimension;
        bool IsFree(int column) => shape switch
        {
            TransformShape.Full => true,
            TransformShape.Linear => !IsOffset(column),
            TransformShape.BlockDiagonal => IsOffset(column) || BlockOf(column) == BlockOf(row),
            TransformShape.Diagonal => IsOffset(column) || column == row,
            _ => false,
        };

        return [.. Enumerable.Range(0, dimension + 1).Where(IsFree)];
    }
}
