using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>A two-class support vector machine, whose decision is Σ weight × K(vector, x) + bias.</summary>
/// <param name="Vectors">Rows of some <see cref="Points"/>, in rising order.</param>
/// <param name="Weights">One for each of them, with the sign of its class.</param>
/// <param name="Bias">Is added to the sum.</param>
/// <param name="Gamma">That of the radial kernel, exp(−γ |x − z|²).</param>
internal sealed record Machine(int[] Vectors, float[] Weights, float Bias, float Gamma)
{
    public Sigmoid Sigmoid { get; init; }

    /// <summary>The share of vectors that it got right in cross-validation.</summary>
    public float Accuracy { get; init; }

    /// <summary>The C that it was trained with.</summary>
    public float Cost { get; init; }

    /// <summary>The dual objective that its solver reached.</summary>
    public double Objective { get; init; }

    /// <summary>True if the solver gave up short of its tolerance.</summary>
    public bool IsUnfinished { get; init; }

    public bool IsInRange => Gamma >= 0 && Accuracy is >= 0 and <= 1 && Bounds.AreWithin(Weights, SupportStore.Largest)
        && Bounds.AreWithin([Bias, Gamma, Sigmoid.Slope, Sigmoid.Offset, Cost], SupportStore.Largest);

    /// <summary>From the variables that are not 0.</summary>
    public static Machine Of(ReadOnlySpan<DualVariable> variables, Func<DualVariable, double> weightOf, double bias, float gamma)
    {
        (List<int> vectors, List<float> weights) = ([], []);
        foreach (DualVariable variable in variables)
        {
            if (variable.Value != 0)
            {
                vectors.Add(variable.Point);
                weights.Add((float)weightOf(variable));
            }
        }

        var machine = new Machine([.. vectors], [.. weights], (float)bias, gamma);
        Array.Sort(machine.Vectors, machine.Weights);
        return machine;
    }
}
