using Sonant.IO;

namespace Sonant;

/// <summary>The kind of classifier.</summary>
public enum ClassifierMethod
{
    /// <summary>Large-margin Gaussian mixtures (Sha and Saul 2006).</summary>
    Ellipsoids,

    /// <summary>Support vector machines.</summary>
    Svm,
}

/// <summary>How support vector machines, which know two classes each, choose among more.</summary>
public enum MulticlassRule
{
    /// <summary>A machine for each pair of classes votes.</summary>
    Voting,

    /// <summary>The same machines rule out one class at a time, in a decision DAG.</summary>
    Dag,

    /// <summary>The same machines' probabilities are coupled into posteriors.</summary>
    Coupling,

    /// <summary>A machine for each class against all the others; the likeliest wins.</summary>
    OneAgainstRest,
}

/// <summary>The settings of <see cref="Classifier.Train"/>.</summary>
public sealed record ClassifierOptions
{
    /// <summary>The kind of classifier.</summary>
    public ClassifierMethod Method { get; init; }

    /// <summary>
    /// Keep only this many whitened principal components of the vectors, from 1 to 200. When null, support vector machines take
    /// the features themselves; ellipsoids keep all components of up to 200 features, and 60 of more.
    /// </summary>
    public int? PrincipalComponents { get; init; }

    /// <summary>For ellipsoids: the mixtures and their training.</summary>
    public MarginOptions Margin { get; init; } = new();

    /// <summary>For support vector machines.</summary>
    public SvmOptions Svm { get; init; } = new();

    /// <summary>For support vector machines.</summary>
    public MulticlassRule Multiclass { get; init; }

    /// <summary>False to give support vector machines the features in their own units, not scaled to unit variance.</summary>
    public bool Standardize { get; init; } = true;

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
