using Sonant.IO;

namespace Sonant;

/// <summary>The outcome of <see cref="Sonant.Classifier.Train"/>: the new classifier, and any warnings.</summary>
public sealed class ClassifierResult
{
    internal ClassifierResult(Classifier classifier, IReadOnlyList<Problem> problems)
    {
        Classifier = classifier;
        Problems = problems;
    }

    /// <summary>The trained classifier.</summary>
    public Classifier Classifier { get; }

    /// <summary>The warnings from reading the vectors and from training.</summary>
    public IReadOnlyList<Problem> Problems { get; }
}
