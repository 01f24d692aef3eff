using Sonant.Svm;

namespace Sonant;

/// <summary>How the context-dependent SVMs of an <c>svm</c> model contribute to a state's score.</summary>
public enum SvmContext
{
    /// <summary>
    /// The context-dependent SVMs estimate how much better a frame fits one context than its state as a whole, and that amount is
    /// added to the state's score.
    /// </summary>
    Ratio,

    /// <summary>
    /// The context-dependent SVMs replace the SVM of their pair of states, by equations 6.6 and 6.7 of Bolaños (2008).
    /// </summary>
    Product,

    /// <summary>The context-dependent SVMs are not used.</summary>
    None,
}

/// <summary>How an <c>svm</c> model evaluates its support vector machines (SVMs) in recognition.</summary>
public sealed record SvmScoringOptions
{
    /// <summary>
    /// The tying threshold ν, from 0 to 1. Two states of different phones are tied if the SVM between them has a
    /// cross-validated accuracy below ν. The SVMs between either state and the other's phone are then left out. The default is 0,
    /// which ties none.
    /// </summary>
    public double Tying { get; init; }

    /// <summary>
    /// The pruning threshold λ, from 1 to 1e15. A state's SVMs are no longer evaluated once it is λ times less likely than the
    /// best state that is active in the search. When it is null, all the SVMs are evaluated as matrix products, which is faster
    /// than pruning.
    /// </summary>
    public double? Pruning { get; init; }

    /// <summary>How the context-dependent SVMs are used. The default is <see cref="SvmContext.Ratio"/>.</summary>
    public SvmContext Context { get; init; }

    private ContextScoringRule ContextRule => Context switch
    {
        SvmContext.Ratio => ContextScoringRule.Ratio,
        SvmContext.Product => ContextScoringRule.Product,
        SvmContext.None => ContextScoringRule.None,
        _ => throw ArgumentChecks.Undefined(Context),
    };

    internal void Check()
    {
        ArgumentChecks.InRange(Tying, 0, 1);
        ArgumentChecks.InRange(Pruning ?? 1, 1, 1e15);
    }

    internal SvmScoringSettings ToSettings() => new((float)Tying, (float?)Pruning, ContextRule);
}
