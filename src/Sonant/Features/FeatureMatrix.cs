using Sonant.Corpora;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>A vector for every 10 ms of an utterance. Frame <c>t</c> stands for the time from <c>t</c> / 100 seconds.</summary>
public sealed class FeatureMatrix
{
    private readonly Matrix matrix;

    internal FeatureMatrix(Utterance utterance, Matrix matrix) => (Id, this.matrix) = (utterance.Id, matrix);

    /// <summary>The utterance's id.</summary>
    public string Id { get; }

    /// <summary>The number of vectors.</summary>
    public int Frames => matrix.Rows;

    /// <summary>The length of each vector.</summary>
    public int Dimension => matrix.Columns;

    /// <summary>All vectors, one after another.</summary>
    public ReadOnlySpan<float> Values => matrix.Values;

    /// <summary>The vector of one frame.</summary>
    public ReadOnlySpan<float> this[int frame] => matrix[frame];
}
