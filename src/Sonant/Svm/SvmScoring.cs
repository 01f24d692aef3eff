namespace Sonant.Svm;

/// <summary>How the machines of a <see cref="ContextPair"/> enter a state's score. In the order of its public twin.</summary>
internal enum ClusterRule
{
    Ratio,
    Product,
    None,
}

/// <summary>How an SVM/HMM's machines are evaluated.</summary>
/// <param name="Tying">ν: a pair whose machine is less accurate is tied, and leaves the coupling.</param>
/// <param name="Pruning">λ, or null to evaluate every machine.</param>
/// <param name="Rule">The use of the machines in context.</param>
internal readonly record struct SvmScoring(float Tying, float? Pruning, ClusterRule Rule)
{
    /// <summary>For each pair of classes, whether its own machine is in the coupling.</summary>
    public bool[] KeptPairs(PairwiseStates model)
    {
        var kept = new bool[Pairs.CountFor(model.Classes)];
        for (int pair = 0; pair < kept.Length; pair++)
        {
            kept[pair] = model.Store.Machines[pair].Accuracy >= Tying;
        }

        foreach (ContextPair pair in Rule == ClusterRule.Product ? model.Contexts : [])
        {
            kept[Pairs.IndexOf(pair.Positive, pair.Negative)] = false;
        }

        return kept;
    }

    public ContextPair[] ContextsOf(PairwiseStates model) => Rule == ClusterRule.None ? [] : model.Contexts;
}
