using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>A two-class support vector machine, whose decision is Σ weight × K(vector, x) + bias.</summary>
/// <param name="SupportVectors">Rows of some <see cref="KernelPoints"/>, in rising order.</param>
/// <param name="Coefficients">One for each of them, with the sign of its class.</param>
/// <param name="Bias">Is added to the sum.</param>
/// <param name="Gamma">That of the radial kernel, exp(−γ |x − z|²).</param>
internal sealed record BinarySvm(int[] SupportVectors, float[] Coefficients, float Bias, float Gamma)
{
    public PlattSigmoid Sigmoid { get; init; }

    /// <summary>The share of vectors that it got right in cross-validation.</summary>
    public float ValidationAccuracy { get; init; }

    /// <summary>The C that it was trained with.</summary>
    public float Cost { get; init; }

    /// <summary>The dual objective that its solver reached.</summary>
    public double DualObjective { get; init; }

    /// <summary>True if the solver gave up short of its tolerance.</summary>
    public bool HitIterationLimit { get; init; }

    public bool IsInRange => Gamma >= 0 && ValidationAccuracy is >= 0 and <= 1 && RangeCheck.AreWithin(Coefficients, SupportVectorStore.MaxMagnitude)
        && RangeCheck.AreWithin([Bias, Gamma, Sigmoid.Slope, Sigmoid.Offset, Cost], SupportVectorStore.MaxMagnitude);

    /// <summary>From the variables that are not 0.</summary>
    public static BinarySvm FromDualVariables(ReadOnlySpan<DualVariable> variables, Func<DualVariable, double> coefficientOf, double bias, float gamma)
    {
        (List<int> vectors, List<float> weights) = ([], []);
        foreach (DualVariable variable in variables)
        {
            if (variable.Value != 0)
            {
                vectors.Add(variable.Point);
                weights.Add((float)coefficientOf(variable));
            }
        }

        var machine = new BinarySvm([.. vectors], [.. weights], (float)bias, gamma);
        Array.Sort(machine.SupportVectors, machine.Coefficients);
        return machine;
    }
}
