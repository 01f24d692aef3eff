using Sonant.Svm;

namespace Sonant;

/// <summary>The settings of <see cref="Recipe.Svm"/>, beyond those of its machines.</summary>
public sealed record SvmHmmOptions
{
    /// <summary>
    /// The most frames that a state is trained on, from 20 to 100,000; null for 2,000, or fewer if there are over 120 states. The
    /// model's size and the time that recognition takes grow with it.
    /// </summary>
    public int? FramesPerClass { get; init; }

    /// <summary>How many of the most confusable pairs of states also get machines in context; from 0 to 10,000.</summary>
    public int ContextPairs { get; init; } = 300;

    /// <summary>
    /// No more such pairs are begun after this time, and a warning says so: the model then depends on the computer's speed.
    /// </summary>
    public TimeSpan ContextTime { get; init; } = TimeSpan.FromMinutes(15);

    /// <summary>False to take a speaker-adaptive model's spliced features without the speakers' transforms.</summary>
    public bool SpeakerTransforms { get; init; } = true;

    internal void Check()
    {
        ArgumentChecks.InRange(FramesPerClass ?? 100, StateClassMap.MinFramesPerClass, StateClassMap.MaxFramesPerClass);
        ArgumentChecks.InRange(ContextPairs, 0, 10_000);
        ArgumentChecks.InRange(ContextTime.TotalSeconds, 0, double.MaxValue);
    }

    internal SvmHmmSettings ToSettings() => new(FramesPerClass, ContextPairs, ContextTime, SpeakerTransforms);
}

/// <summary>How an <c>svm</c> model's machines in context enter a state's score.</summary>
public enum SvmContext
{
    /// <summary>
    /// They say how much better a context fits than its state as a whole, and that is added to the state's score.
    /// </summary>
    Ratio,

    /// <summary>They replace their pair's machine, by equations 6.6 and 6.7 of Bolaños (2008).</summary>
    Product,

    /// <summary>They are not used.</summary>
    None,
}

/// <summary>How an <c>svm</c> model evaluates its machines in recognition.</summary>
public sealed record SvmScoringOptions
{
    /// <summary>
    /// ν, from 0 to 1: two states are tied, and their machine is left out, if its cross-validated accuracy is lower.
    /// </summary>
    public double Tying { get; init; }

    /// <summary>
    /// λ, from 1 to 1e15: a state's machines are no longer evaluated once it is this many times less likely than the best. Null
    /// evaluates all, in a way that is faster.
    /// </summary>
    public double? Pruning { get; init; }

    /// <summary>The use of the machines in context.</summary>
    public SvmContext Context { get; init; }

    internal void Check()
    {
        ArgumentChecks.InRange(Tying, 0, 1);
        ArgumentChecks.InRange(Pruning ?? 1, 1, 1e15);
    }

    internal SvmScoringSettings ToSettings() => new((float)Tying, (float?)Pruning, (ContextScoringRule)Context);
}
