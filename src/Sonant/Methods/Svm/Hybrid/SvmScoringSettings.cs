namespace Sonant.Svm;

/// <summary>
/// How the SVMs of a <see cref="ContextClassPair"/> enter a state's score. The public enum is cast to this one, so their orders
/// must match.
/// </summary>
internal enum ContextScoringRule
{
    /// <summary>
    /// The log-likelihood ratio of the state's context cluster to its whole class is added to the class's score.
    /// </summary>
    Ratio,

    /// <summary>The clusters' SVMs replace the pair's own SVM in the coupling (Bolaños 2008, eq. 6.6 and 6.7).</summary>
    Product,

    /// <summary>The context-dependent SVMs are not used.</summary>
    None,
}

/// <summary>The options for evaluating the SVMs of an SVM/HMM.</summary>
/// <param name="TyingThreshold">The ν of <see cref="ImplicitTying"/>, or 0 to tie no classes.</param>
/// <param name="PruningThreshold">The λ of <see cref="PrunedCoupling"/>, or null to evaluate every SVM.</param>
/// <param name="ContextScoring">How the context-dependent SVMs are used.</param>
internal readonly record struct SvmScoringSettings(
    float TyingThreshold, float? PruningThreshold, ContextScoringRule ContextScoring)
{
    /// <summary>
    /// Returns whether the context-independent SVM of each of the <see cref="OneVsOnePairs"/> is in the coupling.
    /// </summary>
    public bool[] KeptPairs(SvmHmmModel model, int[] phoneOfClass)
    {
        bool[] isKept = ImplicitTying.KeptPairs(model.Store.Svms, phoneOfClass, TyingThreshold);
        if (ContextScoring == ContextScoringRule.Product)
        {
            foreach (ContextClassPair pair in model.ContextPairs)
            {
                isKept[OneVsOnePairs.IndexOf(pair.Positive, pair.Negative)] = false;
            }
        }

        return isKept;
    }

    /// <summary>Returns the pairs whose context-dependent SVMs must be evaluated.</summary>
    public ContextClassPair[] ActiveContextPairs(SvmHmmModel model) =>
        ContextScoring == ContextScoringRule.None ? [] : model.ContextPairs;
}
