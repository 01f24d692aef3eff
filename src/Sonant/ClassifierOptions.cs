using Sonant.IO;

namespace Sonant;

/// <summary>The settings of <see cref="Classifier.Train"/>.</summary>
public sealed record ClassifierOptions
{
    /// <summary>
    /// Keep only this many principal components of the vectors, from 1 to 200. When null, vectors of up to 200 features keep all,
    /// and longer ones 60.
    /// </summary>
    public int? PrincipalComponents { get; init; }

    /// <summary>The mixtures and their training.</summary>
    public MarginOptions Margin { get; init; } = new();

    /// <summary>The same data, options and seed give the same classifier.</summary>
    public int Seed { get; init; }

    /// <summary>The number of threads, or 0 for all cores. The classifier does not depend on it.</summary>
    public int Threads { get; init; }
}

/// <summary>A new classifier, and any warnings about it.</summary>
public sealed class ClassifierResult
{
    internal ClassifierResult(Classifier classifier, IReadOnlyList<Problem> problems) =>
        (Classifier, Problems) = (classifier, problems);

    /// <summary>The classifier.</summary>
    public Classifier Classifier { get; }

    /// <summary>The warnings.</summary>
    public IReadOnlyList<Problem> Problems { get; }
}
