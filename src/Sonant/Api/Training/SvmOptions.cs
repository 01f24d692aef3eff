using Sonant.Svm;

namespace Sonant;

/// <summary>The kernel with which a support vector machine (SVM) compares two vectors.</summary>
public enum SvmKernel
{
    /// <summary>The radial basis function, exp(−γ |x − z|²).</summary>
    Rbf,

    /// <summary>The dot product.</summary>
    Linear,
}

/// <summary>The algorithm that trains a support vector machine (SVM).</summary>
public enum SvmSolver
{
    /// <summary>Sequential minimal optimisation (SMO), which solves the standard SVM with the hinge loss.</summary>
    Smo,

    /// <summary>
    /// The Core Vector Machine (CVM), an approximation for large training sets. It solves the SVM with squared slacks as a
    /// smallest-enclosing-ball problem, and needs <see cref="SvmKernel.Rbf"/>.
    /// </summary>
    Cvm,

    /// <summary>
    /// The Ball Vector Machine (BVM), which is like <see cref="Cvm"/> but has a ball of fixed radius and no inner optimisation.
    /// </summary>
    Bvm,
}

/// <summary>
/// The scope of the grid search that chooses the cost C and the kernel's γ, by cross-validation on a sample of the data.
/// </summary>
public enum SvmGrid
{
    /// <summary>There is no grid search.</summary>
    None,

    /// <summary>One search, on a few of the SVMs, chooses the values for all of them.</summary>
    Shared,

    /// <summary>Each SVM has a search of its own.</summary>
    Each,
}

/// <summary>
/// The settings for training support vector machines (SVMs), in a <see cref="Classifier"/> or in <see cref="Recipe.Svm"/>. A
/// setting that is null gets a default that suits the job.
/// </summary>
public sealed record SvmOptions
{
    /// <summary>The kernel. The default is <see cref="SvmKernel.Rbf"/>.</summary>
    public SvmKernel Kernel { get; init; }

    /// <summary>The training algorithm. The default is <see cref="SvmSolver.Smo"/>.</summary>
    public SvmSolver Solver { get; init; }

    /// <summary>The cost C of a unit of slack, from 1e-9 to 100,000. A grid search does not change a value given here.</summary>
    public double? Cost { get; init; }

    /// <summary>The radial kernel's γ, from 1e-12 to 1e6. A grid search does not change a value given here.</summary>
    public double? Gamma { get; init; }

    /// <summary>
    /// The grid search for whichever of <see cref="Cost"/> and <see cref="Gamma"/> are null. By default a
    /// <see cref="Classifier"/> uses <see cref="SvmGrid.Shared"/>, and <see cref="Recipe.Svm"/> uses <see cref="SvmGrid.None"/>.
    /// </summary>
    public SvmGrid? Grid { get; init; }

    /// <summary>
    /// The stopping tolerance, from 1e-6 to 0.5. For SMO it is the violation of the optimality conditions that may remain. For
    /// CVM and BVM it is the ε by which a vector may lie outside the ball.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>
    /// The maximum number of support vectors in one SVM, which is at least 2; null for no limit. Only
    /// <see cref="SvmSolver.Cvm"/> and <see cref="SvmSolver.Bvm"/> accept a limit.
    /// </summary>
    public int? MostSupportVectors { get; init; }

    internal void Check()
    {
        ArgumentChecks.InRange(Cost ?? 1, 1e-9, 1e5);
        ArgumentChecks.InRange(Gamma ?? 1, 1e-12, 1e6);
        ArgumentChecks.InRange(Tolerance ?? 0.1, 1e-6, 0.5);
        ArgumentChecks.InRange(MostSupportVectors ?? 2, 2, int.MaxValue);
        bool isSmo = Solver == SvmSolver.Smo;
        if ((isSmo && MostSupportVectors is not null) || (!isSmo && Kernel == SvmKernel.Linear))
        {
            throw new ArgumentException("Only CVM and BVM can limit the support vectors, and they need the radial kernel.");
        }
    }

    internal SvmSettings ToSettings(SvmGrid defaultGrid, int seed) => new()
    {
        IsLinear = Kernel == SvmKernel.Linear,
        Solver = Solver switch
        {
            SvmSolver.Smo => SolverKind.Smo,
            SvmSolver.Cvm => SolverKind.CoreVector,
            SvmSolver.Bvm => SolverKind.BallVector,
            _ => throw ArgumentChecks.Undefined(Solver),
        },
        Cost = (float?)Cost,
        Gamma = (float?)Gamma,
        Grid = (Grid ?? defaultGrid) switch
        {
            SvmGrid.None => GridSearchScope.None,
            SvmGrid.Shared => GridSearchScope.Shared,
            SvmGrid.Each => GridSearchScope.Each,
            var undefined => throw ArgumentChecks.Undefined(undefined, nameof(Grid)),
        },
        Tolerance = (float?)Tolerance,
        MaxSupportVectors = MostSupportVectors ?? int.MaxValue,
        Seed = seed,
    };
}
