using Sonant.Corpora;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// The features of an utterance, with one vector for every 10 ms frame. Frame <c>t</c> starts at <c>t</c> / 100 seconds.
/// </summary>
public sealed class FeatureMatrix
{
    private readonly Matrix matrix;

    internal FeatureMatrix(Utterance utterance, Matrix matrix, string[]? names = null)
    {
        this.matrix = matrix;
        Id = utterance.Id;
        Names = names ?? [.. Enumerable.Range(0, matrix.ColumnCount).Select(i => FormattableString.Invariant($"f{i}"))];
    }

    /// <summary>The utterance's id.</summary>
    public string Id { get; }

    /// <summary>The number of frames.</summary>
    public int Frames => matrix.RowCount;

    /// <summary>The length of each vector.</summary>
    public int Dimension => matrix.ColumnCount;

    /// <summary>
    /// The name of each dimension: a phone, a state such as <c>AH_2</c>, or otherwise <c>f0</c>, <c>f1</c>, ...
    /// </summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>All vectors, one after another.</summary>
    public ReadOnlySpan<float> Values => matrix.Values;

    /// <summary>The vector of one frame.</summary>
    public ReadOnlySpan<float> this[int frame] => matrix[frame];
}
