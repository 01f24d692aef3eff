namespace Sonant.Svm;

/// <summary>How binary SVMs are combined to choose among several classes (Bolaños 2008, section 2.3).</summary>
internal enum MulticlassDecisionRule
{
    /// <summary>Every pair of classes has an SVM, which votes for one of the two.</summary>
    Voting,

    /// <summary>The pairs' SVMs form a decision graph, in which each SVM that is evaluated eliminates one class.</summary>
    Dag,

    /// <summary>The pairs' probabilities are combined into posteriors by <see cref="PairwiseCoupling"/>.</summary>
    Coupling,

    /// <summary>Every class has an SVM against all other classes, and the highest probability wins.</summary>
    OneAgainstRest,
}
