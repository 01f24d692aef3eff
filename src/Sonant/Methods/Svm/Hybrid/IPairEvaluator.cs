using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>Evaluates the SVMs of an <see cref="SvmHmmModel"/> on blocks of frames. Each thread needs its own.</summary>
internal interface IPairEvaluator
{
    /// <summary>
    /// Returns two panels with a column for each frame, which are valid until the next call. The first has a row for each class,
    /// with 1 / posterior. The second has a row for each context-dependent SVM, with the log-odds against its positive cluster.
    /// </summary>
    /// <param name="frames">
    /// Up to <see cref="Panel.Width"/> frames, already projected by <see cref="SvmHmmModel.Metric"/>.
    /// </param>
    (Panel InversePosteriors, Panel ContextLogOdds) Evaluate(MatrixView frames);
}
