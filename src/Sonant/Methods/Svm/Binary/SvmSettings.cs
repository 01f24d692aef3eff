namespace Sonant.Svm;

/// <summary>The algorithm that trains a binary SVM. The public enum is cast to this one, so their orders must match.</summary>
internal enum SolverKind
{
    /// <summary>Sequential minimal optimisation of the hinge loss, by <see cref="SmoSolver"/>.</summary>
    Smo,

    /// <summary>The Core Vector Machine of <see cref="EnclosingBallSolvers"/>.</summary>
    CoreVector,

    /// <summary>The Ball Vector Machine of <see cref="EnclosingBallSolvers"/>.</summary>
    BallVector,
}

/// <summary>How a grid search chooses C and γ. The public enum is cast to this one, so their orders must match.</summary>
internal enum GridSearchScope
{
    /// <summary>There is no search.</summary>
    None,

    /// <summary>One search chooses the values for all SVMs.</summary>
    Shared,

    /// <summary>Every SVM has its own search.</summary>
    Each,
}

/// <summary>The options for training binary SVMs.</summary>
internal sealed record SvmSettings
{
    /// <summary>True for the linear kernel, and false for the RBF kernel.</summary>
    public bool IsLinear { get; init; }

    public SolverKind Solver { get; init; }

    /// <summary>A fixed C, which the grid search does not vary, or null.</summary>
    public float? Cost { get; init; }

    /// <summary>A fixed γ, which the grid search does not vary, or null.</summary>
    public float? Gamma { get; init; }

    public GridSearchScope Grid { get; init; }

    /// <summary>
    /// The stopping criterion, or null for the solver's default. SMO stops at this violation of the optimality conditions. For
    /// the enclosing-ball solvers it is ε, and a point may lie up to 1 + ε radii from the centre.
    /// </summary>
    public float? Tolerance { get; init; }

    /// <summary>The size at which an enclosing-ball solver stops growing its core set.</summary>
    public int MaxSupportVectors { get; init; } = int.MaxValue;

    /// <summary>The seed for shuffling the training points.</summary>
    public int Seed { get; init; }
}
