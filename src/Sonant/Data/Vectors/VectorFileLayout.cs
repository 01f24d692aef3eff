namespace Sonant.Vectors;

/// <summary>
/// How a file of vectors lays out its features. A classifier keeps the layout of its training file, so that later files are read
/// in the same way.
/// </summary>
/// <param name="Dimension">The number of features.</param>
internal sealed record VectorFileLayout(int Dimension)
{
    /// <summary>The index of the first feature in LIBSVM's format: 0 or 1.</summary>
    public int FirstIndex { get; init; } = 1;

    /// <summary>The names of the features, if a CSV header gave them.</summary>
    public string[] Names { get; init; } = [];

    /// <summary>The column in which a CSV file had its labels, counted from 0.</summary>
    public int LabelColumn { get; init; }
}
