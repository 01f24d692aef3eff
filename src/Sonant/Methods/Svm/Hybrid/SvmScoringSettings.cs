namespace Sonant.Svm;

/// <summary>How the machines of a <see cref="ContextClassPair"/> enter a state's score. In the order of its public twin.</summary>
internal enum ContextScoringRule
{
    Ratio,
    Product,
    None,
}

/// <summary>How an SVM/HMM's machines are evaluated.</summary>
/// <param name="TyingThreshold">ν: a pair whose machine is less accurate is tied, and leaves the coupling.</param>
/// <param name="PruningThreshold">λ, or null to evaluate every machine.</param>
/// <param name="ContextScoring">The use of the machines in context.</param>
internal readonly record struct SvmScoringSettings(float TyingThreshold, float? PruningThreshold, ContextScoringRule ContextScoring)
{
    /// <summary>For each pair of classes, whether its own machine is in the coupling.</summary>
    public bool[] KeptPairs(SvmHmmModel model)
    {
        var kept = new bool[OneVsOnePairs.CountFor(model.ClassCount)];
        for (int pair = 0; pair < kept.Length; pair++)
        {
            kept[pair] = model.Store.Machines[pair].ValidationAccuracy >= TyingThreshold;
        }

        foreach (ContextClassPair pair in ContextScoring == ContextScoringRule.Product ? model.ContextPairs : [])
        {
            kept[OneVsOnePairs.IndexOf(pair.Positive, pair.Negative)] = false;
        }

        return kept;
    }

    public ContextClassPair[] ActiveContextPairs(SvmHmmModel model) => ContextScoring == ContextScoringRule.None ? [] : model.ContextPairs;
}
