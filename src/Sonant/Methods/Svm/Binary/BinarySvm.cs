using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// A two-class support vector machine. Its decision value for x is Σ coefficient × K(support vector, x) + bias, and is above 0
/// for the positive class (Bolaños 2008, eq. 2.19).
/// </summary>
/// <param name="SupportVectors">Indices into a set of <see cref="KernelPoints"/>, in ascending order.</param>
/// <param name="Coefficients">Each support vector's α times its class label, 1 or −1.</param>
/// <param name="Bias">The constant term of the decision value.</param>
/// <param name="Gamma">The γ of the RBF kernel, exp(−γ |x − z|²).</param>
internal sealed record BinarySvm(int[] SupportVectors, float[] Coefficients, float Bias, float Gamma)
{
    /// <summary>Maps a decision value to the probability of the positive class.</summary>
    public PlattSigmoid Sigmoid { get; init; }

    /// <summary>The fraction of points that were classified correctly in cross-validation.</summary>
    public float ValidationAccuracy { get; init; }

    /// <summary>The C that the SVM was trained with.</summary>
    public float Cost { get; init; }

    /// <summary>The value of the dual objective that the solver reached.</summary>
    public double DualObjective { get; init; }

    /// <summary>True if the solver gave up before reaching its tolerance.</summary>
    public bool HitIterationLimit { get; init; }

    /// <summary>False if a parameter is impossible or too large, as after diverged training or in a damaged file.</summary>
    public bool IsInRange =>
        Gamma >= 0
        && ValidationAccuracy is >= 0 and <= 1
        && RangeCheck.AreWithin(Coefficients, SupportVectorStore.MaxMagnitude)
        && RangeCheck.AreWithin([Bias, Gamma, Sigmoid.Slope, Sigmoid.Offset, Cost], SupportVectorStore.MaxMagnitude);

    /// <summary>Builds an SVM whose support vectors are the points of the non-zero variables.</summary>
    public static BinarySvm FromDualVariables(
        ReadOnlySpan<DualVariable> variables, Func<DualVariable, double> coefficientOf, double bias, float gamma)
    {
        List<int> supportVectors = [];
        List<float> coefficients = [];
        foreach (DualVariable variable in variables)
        {
            if (variable.Value != 0)
            {
                supportVectors.Add(variable.Point);
                coefficients.Add((float)coefficientOf(variable));
            }
        }

        var svm = new BinarySvm([.. supportVectors], [.. coefficients], (float)bias, gamma);
        Array.Sort(svm.SupportVectors, svm.Coefficients);
        return svm;
    }
}
