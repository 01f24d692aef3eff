using Sonant.Svm;

namespace Sonant;

/// <summary>The kind of model that a <see cref="Classifier"/> uses.</summary>
public enum ClassifierMethod
{
    /// <summary>
    /// Large-margin Gaussian mixtures (Sha and Saul 2006). Each component is an ellipsoid: a full-covariance Gaussian that need
    /// not be normalised.
    /// </summary>
    Ellipsoids,

    /// <summary>Support vector machines (SVMs).</summary>
    Svm,
}

/// <summary>How several support vector machines (SVMs), which each separate two classes, choose among more classes.</summary>
public enum MulticlassRule
{
    /// <summary>There is an SVM for each pair of classes, and the class that wins the most pairs is chosen.</summary>
    Voting,

    /// <summary>The SVMs of pairs of classes are applied in turn, and each rules out one class (a decision DAG).</summary>
    Dag,

    /// <summary>The probabilities from all pairs of classes are coupled into posteriors, and the likeliest class wins.</summary>
    Coupling,

    /// <summary>There is an SVM for each class against all the others, and the likeliest class wins.</summary>
    OneAgainstRest,
}

/// <summary>The settings of <see cref="Classifier.Train"/>.</summary>
public sealed record ClassifierOptions
{
    /// <summary>The kind of model to train. The default is <see cref="ClassifierMethod.Ellipsoids"/>.</summary>
    public ClassifierMethod Method { get; init; }

    /// <summary>
    /// The number of whitened principal components to reduce the vectors to, from 1 to 200. When it is null, SVMs use the
    /// features themselves, and ellipsoids use all the components, or 60 if there are more than 200 features.
    /// </summary>
    public int? PrincipalComponents { get; init; }

    /// <summary>The size and the training of the mixtures of <see cref="ClassifierMethod.Ellipsoids"/>.</summary>
    public MarginOptions Margin { get; init; } = new();

    /// <summary>The kernel and the training of the SVMs of <see cref="ClassifierMethod.Svm"/>.</summary>
    public SvmOptions Svm { get; init; } = new();

    /// <summary>How SVMs choose among the classes. The default is <see cref="MulticlassRule.Voting"/>.</summary>
    public MulticlassRule Multiclass { get; init; }

    /// <summary>
    /// True, the default, to scale each feature to unit variance for SVMs; false to keep the features' own units. It has no
    /// effect with <see cref="PrincipalComponents"/>.
    /// </summary>
    public bool Standardize { get; init; } = true;

    /// <summary>The seed of the random choices. The same data, options and seed give the same classifier.</summary>
    public int Seed { get; init; }

    /// <summary>The number of threads, or 0 for all cores. The classifier does not depend on it.</summary>
    public int Threads { get; init; }

    internal MulticlassDecisionRule DecisionRule => Multiclass switch
    {
        MulticlassRule.Voting => MulticlassDecisionRule.Voting,
        MulticlassRule.Dag => MulticlassDecisionRule.Dag,
        MulticlassRule.Coupling => MulticlassDecisionRule.Coupling,
        MulticlassRule.OneAgainstRest => MulticlassDecisionRule.OneAgainstRest,
        _ => throw ArgumentChecks.Undefined(Multiclass),
    };
}
