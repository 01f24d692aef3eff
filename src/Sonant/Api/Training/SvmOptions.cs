using Sonant.Svm;

namespace Sonant;

/// <summary>How a support vector machine compares two vectors.</summary>
public enum SvmKernel
{
    /// <summary>The radial basis function, exp(−γ |x − z|²).</summary>
    Rbf,

    /// <summary>The dot product.</summary>
    Linear,
}

/// <summary>How a support vector machine is trained.</summary>
public enum SvmSolver
{
    /// <summary>Sequential minimal optimisation of the usual machine, whose loss is the hinge.</summary>
    Smo,

    /// <summary>The Core Vector Machine: an approximation for large sets, with squared slack and the radial kernel.</summary>
    Cvm,

    /// <summary>The Ball Vector Machine: the same, with a fixed radius and no inner optimisation.</summary>
    Bvm,
}

/// <summary>Which machines a grid search chooses C and γ for, by cross-validation on diluted data.</summary>
public enum SvmGrid
{
    /// <summary>There is no search.</summary>
    None,

    /// <summary>One choice for all machines, made on a few of them.</summary>
    Shared,

    /// <summary>A choice for each machine.</summary>
    Each,
}

/// <summary>
/// The settings of support vector machines, for vectors and for speech. Those that are null get defaults that suit the job.
/// </summary>
public sealed record SvmOptions
{
    /// <summary>The kernel.</summary>
    public SvmKernel Kernel { get; init; }

    /// <summary>The solver.</summary>
    public SvmSolver Solver { get; init; }

    /// <summary>C, the cost of a unit of slack, from 1e-9 to 100,000. A grid search leaves it as it is given.</summary>
    public double? Cost { get; init; }

    /// <summary>γ of the radial kernel, from 1e-12 to 1e6. A grid search leaves it as it is given.</summary>
    public double? Gamma { get; init; }

    /// <summary>
    /// The search for whichever of C and γ are not given; null for a shared one with vectors, and none with speech.
    /// </summary>
    public SvmGrid? Grid { get; init; }

    /// <summary>
    /// For SMO, the violation of the optimum at which it stops; for the others, the ε by which a vector may lie outside the ball.
    /// From 1e-6 to 0.5.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>The most support vectors in one machine, at least 2. It goes only with the solvers for large sets.</summary>
    public int? MostSupportVectors { get; init; }

    internal void Check()
    {
        ArgumentChecks.InRange(Cost ?? 1, 1e-9, 1e5);
        ArgumentChecks.InRange(Gamma ?? 1, 1e-12, 1e6);
        ArgumentChecks.InRange(Tolerance ?? 0.1, 1e-6, 0.5);
        ArgumentChecks.InRange(MostSupportVectors ?? 2, 2, int.MaxValue);
        if (Solver == SvmSolver.Smo ? MostSupportVectors is not null : Kernel == SvmKernel.Linear)
        {
            throw new ArgumentException("Only CVM and BVM can limit the support vectors, and they need the radial kernel.");
        }
    }

    internal SvmSettings ToSettings(SvmGrid usualGrid, int seed) => new()
    {
        IsLinear = Kernel == SvmKernel.Linear,
        Solver = (SolverKind)Solver,
        Cost = (float?)Cost,
        Gamma = (float?)Gamma,
        Grid = (GridSearchScope)(Grid ?? usualGrid),
        Tolerance = (float?)Tolerance,
        MaxSupportVectors = MostSupportVectors ?? int.MaxValue,
        Seed = seed,
    };
}
