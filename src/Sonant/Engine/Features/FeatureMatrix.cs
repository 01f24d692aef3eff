using Sonant.Corpora;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>A vector for every 10 ms of an utterance. Frame <c>t</c> stands for the time from <c>t</c> / 100 seconds.</summary>
public sealed class FeatureMatrix
{
    private readonly Matrix matrix;

    internal FeatureMatrix(Utterance utterance, Matrix matrix, string[]? names = null)
    {
        (Id, this.matrix) = (utterance.Id, matrix);
        Names = names ?? [.. Enumerable.Range(0, matrix.ColumnCount).Select(i => FormattableString.Invariant($"f{i}"))];
    }

    /// <summary>The utterance's id.</summary>
    public string Id { get; }

    /// <summary>The number of vectors.</summary>
    public int Frames => matrix.RowCount;

    /// <summary>The length of each vector.</summary>
    public int Dimension => matrix.ColumnCount;

    /// <summary>
    /// What each value of a vector stands for: a phone, a state such as <c>AH_2</c>, or just <c>f0</c>, <c>f1</c>, ...
    /// </summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>All vectors, one after another.</summary>
    public ReadOnlySpan<float> Values => matrix.Values;

    /// <summary>The vector of one frame.</summary>
    public ReadOnlySpan<float> this[int frame] => matrix[frame];
}
