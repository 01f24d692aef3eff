namespace Sonant.Adaptation;

/// <summary>Which elements of an affine transform are estimated. Less speech supports fewer.</summary>
internal enum TransformShape
{
    Identity,

    /// <summary>A scale and an offset for each dimension.</summary>
    Diagonal,

    /// <summary>Three blocks, which for cepstra are the statics and their two differences; and offsets.</summary>
    BlockDiagonal,

    /// <summary>Everything but the offsets.</summary>
    Linear,

    Full,
}

internal static class TransformShapes
{
    /// <summary>The richest shape that the frames support, when a full one needs <paramref name="minFramesForFull"/>.</summary>
    public static TransformShape ForOccupancy(double frames, double minFramesForFull) =>
        frames >= minFramesForFull ? TransformShape.Full
        : frames >= minFramesForFull / 3 ? TransformShape.BlockDiagonal
        : frames >= minFramesForFull / 15 ? TransformShape.Diagonal
        : TransformShape.Identity;

    /// <summary>The columns that a row may use. Column <paramref name="dimension"/> is the offset.</summary>
    public static int[] FreeColumns(this TransformShape shape, int row, int dimension) =>
    [
        .. Enumerable.Range(0, dimension + 1).Where(column => shape switch
        {
            TransformShape.Full => true,
            TransformShape.Linear => column < dimension,
            TransformShape.BlockDiagonal => column == dimension || 3 * column / dimension == 3 * row / dimension,
            TransformShape.Diagonal => column == dimension || column == row,
            _ => false,
        }),
    ];
}
