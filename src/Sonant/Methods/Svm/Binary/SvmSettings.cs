using System.Numerics.Tensors;

namespace Sonant.Svm;

/// <summary>The members of this and of <see cref="GridSearchScope"/> are in the order of their public twins.</summary>
internal enum SolverKind
{
    Smo,
    CoreVector,
    BallVector,
}

/// <summary>Which machines a grid search chooses C and γ for.</summary>
internal enum GridSearchScope
{
    None,
    Shared,
    Each,
}

/// <summary>C, the cost of a unit of slack, and the radial kernel's γ.</summary>
internal readonly record struct SvmHyperparameters(float Cost, float Gamma)
{
    /// <summary>
    /// Values that do not depend on the scale of points whose mean is 0: γ is <paramref name="relativeGamma"/> over their total
    /// variance. A linear machine has no γ, so its C is divided instead.
    /// </summary>
    public static SvmHyperparameters ScaledToData(KernelPoints points, float cost, float relativeGamma)
    {
        double squares = Enumerable.Range(0, points.Count).Sum(row => (double)TensorPrimitives.SumOfSquares(points.Vectors[row]));
        float variance = squares > 0 ? (float)Math.Max(squares / points.Count, 1e-12) : 1;
        return points.IsLinear ? new(cost / variance, 0) : new(cost, relativeGamma / variance);
    }
}

/// <summary>How machines are trained.</summary>
internal sealed record SvmSettings
{
    public bool IsLinear { get; init; }

    public SolverKind Solver { get; init; }

    /// <summary>When set, the grid leaves it alone.</summary>
    public float? Cost { get; init; }

    /// <summary>When set, the grid leaves it alone.</summary>
    public float? Gamma { get; init; }

    public GridSearchScope Grid { get; init; }

    /// <summary>
    /// For SMO, the violation at which it stops; for the others, the ε by which a point may lie outside the ball.
    /// </summary>
    public float? Tolerance { get; init; }

    /// <summary>The size at which a core set stops growing.</summary>
    public int MaxSupportVectors { get; init; } = int.MaxValue;

    public int Seed { get; init; }
}
