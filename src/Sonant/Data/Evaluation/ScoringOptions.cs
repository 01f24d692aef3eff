namespace Sonant.Evaluation;

/// <summary>Which labels are compared, and how they are folded first. Letter case is always ignored.</summary>
public sealed record ScoringOptions
{
    /// <summary>
    /// The tier to score. By default it is the first that both sides have, or else the pair whose labels agree best.
    /// The unnamed tier of a text, trn or CTM file matches any name.
    /// </summary>
    public string? Tier { get; init; }

    /// <summary>The hypothesis's tier, when it has another name than <see cref="Tier"/>.</summary>
    public string? HypothesisTier { get; init; }

    /// <summary>A map that is applied to the labels of both sides.</summary>
    public LabelMap? Map { get; init; }

    /// <summary>Whether ARPAbet's stress digits and the IPA's stress marks are dropped, before <see cref="Map"/>.</summary>
    public bool IgnoreStress { get; init; }

    /// <summary>Whether silence is scored like any other label. A gap of 10 ms or more then counts as <c>sil</c>.</summary>
    public bool KeepSilence { get; init; }

    /// <summary>What messages call the reference, such as its path.</summary>
    public string ReferenceName { get; init; } = "the reference";

    /// <summary>What messages call the hypothesis, such as its path.</summary>
    public string HypothesisName { get; init; } = "the hypothesis";
}
