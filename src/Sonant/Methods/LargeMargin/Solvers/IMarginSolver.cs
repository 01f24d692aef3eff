namespace Sonant.LargeMargin;

/// <summary>An optimiser of a <see cref="MarginObjective"/>, which <see cref="MarginTrainer"/> runs one pass at a time.</summary>
internal interface IMarginSolver
{
    /// <summary>Training stops after this many passes without a gain on the held-out data.</summary>
    int Patience { get; }

    /// <summary>False if a pass builds on the objective of the one before, so that all must have the same examples.</summary>
    bool AllowsMoreExamples { get; }

    /// <summary>
    /// The solver's own arrays, with all the state that one pass leaves for the next. A checkpoint stores them, and resuming
    /// overwrites them in place.
    /// </summary>
    float[][] CheckpointState { get; }

    /// <summary>Runs one pass, and advances the progress meter by 1.</summary>
    /// <param name="pass">The number of the pass, counted from 0.</param>
    /// <param name="examples">The training data.</param>
    /// <returns>The pass's model and objective. The objective is NaN if the parameters went out of range.</returns>
    (MarginModel Model, double Objective) RunPass(int pass, MarginExample[] examples);
}
