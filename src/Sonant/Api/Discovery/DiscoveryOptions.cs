using Sonant.Discovery;

namespace Sonant;

/// <summary>How a <see cref="Discoverer"/> finds phone-like sound units in untranscribed speech.</summary>
public enum DiscoveryMethod
{
    /// <summary>
    /// A Dirichlet-process mixture of HMMs, trained by sampling whole utterances at a time and by splitting and merging units.
    /// </summary>
    Blocked,

    /// <summary>
    /// The model of <see cref="Blocked"/>, trained by sampling one boundary at a time, as Lee and Glass (2012) do. It is a slow
    /// reference, with no splits, speaker transforms, discriminant features or bigram.
    /// </summary>
    SingleSite,

    /// <summary>
    /// The baseline of Lee and Glass (2012): one Gaussian mixture over all frames, in which each Gaussian is a unit.
    /// </summary>
    Mixture,
}

/// <summary>Where the boundaries between discovered units may fall, and with what prior odds.</summary>
public enum BoundaryCandidates
{
    /// <summary>At the peaks of spectral change, with higher odds at higher peaks.</summary>
    Graded,

    /// <summary>At the peaks of spectral change, with even odds at each.</summary>
    Peaks,

    /// <summary>At any frame, with even odds.</summary>
    Anywhere,
}

/// <summary>The settings of a <see cref="Discoverer"/>. A setting that is null gets a default that suits the method.</summary>
public sealed record DiscoveryOptions
{
    private const int DefaultSweeps = 60, PaperComponentCount = 8;

    /// <summary>The model and its sampler. The default is <see cref="DiscoveryMethod.Blocked"/>.</summary>
    public DiscoveryMethod Method { get; init; }

    /// <summary>The number of the sampler's passes over the speech, from 1 to 100,000; null for 60.</summary>
    public int? Sweeps { get; init; }

    /// <summary>
    /// The number of Gaussians in each state, from 1 to 256. For <see cref="DiscoveryMethod.Mixture"/> it is the number in the
    /// whole mixture, from 2 to 256.
    /// </summary>
    public int? Components { get; init; }

    /// <summary>
    /// How readily <see cref="DiscoveryMethod.Blocked"/> splits a unit, from 0.01 to 100. The default is 1, and a lower value
    /// gives fewer and broader units.
    /// </summary>
    public double Detail { get; init; } = 1;

    /// <summary>The concentration γ of the Dirichlet process, from 0.001 to 1,000. The default is 1.</summary>
    public double Concentration { get; init; } = 1;

    /// <summary>
    /// Where a boundary between units may fall. When it is null, <see cref="DiscoveryMethod.Blocked"/> uses
    /// <see cref="BoundaryCandidates.Graded"/>, and the other methods use <see cref="BoundaryCandidates.Peaks"/>.
    /// </summary>
    public BoundaryCandidates? Boundaries { get; init; }

    /// <summary>
    /// True, the default, to estimate an fMLLR transform for each speaker, so that the units distinguish sounds and not speakers.
    /// </summary>
    public bool SpeakerTransforms { get; init; } = true;

    /// <summary>
    /// True to learn a projection of the features too, by linear discriminant analysis (LDA) of the first units' states.
    /// </summary>
    public bool Discriminants { get; init; }

    /// <summary>True, the default, to let a unit's probability depend on the unit before it.</summary>
    public bool Bigram { get; init; } = true;

    /// <summary>
    /// True, the default, to grow the model by splitting its units and their Gaussians. Otherwise new units come only from the
    /// prior, and a state has all its Gaussians (8 by default) from the start, as with <see cref="DiscoveryMethod.SingleSite"/>.
    /// </summary>
    public bool Splits { get; init; } = true;

    /// <summary>
    /// The model's sample rate in hertz: a multiple of 100 from 8,000 to 48,000. The default is 16,000; use 8,000 for telephone
    /// speech.
    /// </summary>
    public int SampleRate { get; init; } = 16000;

    /// <inheritdoc cref="TrainingOptions.Checkpoint"/>
    public string? Checkpoint { get; init; }

    /// <inheritdoc cref="TrainingOptions.CheckpointInterval"/>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(20);

    /// <inheritdoc cref="TrainingOptions.Seed"/>
    public int Seed { get; init; }

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }

    /// <summary>Returns the prior that <see cref="Boundaries"/> asks for, given the graded prior of the corpus.</summary>
    internal BoundaryPrior ChooseBoundaries(BoundaryPrior graded)
    {
        BoundaryCandidates defaultCandidates =
            Method == DiscoveryMethod.Blocked ? BoundaryCandidates.Graded : BoundaryCandidates.Peaks;
        return (Boundaries ?? defaultCandidates) switch
        {
            BoundaryCandidates.Graded => graded,
            BoundaryCandidates.Peaks => graded with { Slope = 0 },
            _ => graded with { Slope = 0, OffPeakLogOdds = 0 },
        };
    }

    internal void Check()
    {
        ArgumentChecks.InRange(Sweeps ?? 1, 1, 100_000);
        ArgumentChecks.InRange(Components ?? 2, Method == DiscoveryMethod.Mixture ? 2 : 1, 256);
        ArgumentChecks.InRange(Detail, 0.01, 100);
        ArgumentChecks.InRange(Concentration, 0.001, 1000);
        ArgumentChecks.SampleRate(SampleRate);
    }

    internal DiscoverySettings ToSettings()
    {
        bool isBlocked = Method == DiscoveryMethod.Blocked;
        bool usesSplits = isBlocked && Splits;
        return new DiscoverySettings(
            SweepCount: Sweeps ?? DefaultSweeps,
            ComponentCount: usesSplits ? Components : Components ?? PaperComponentCount,
            Concentration: Concentration,
            Detail: Detail,
            IsSingleSite: !isBlocked,
            UsesSplits: usesSplits,
            UsesFmllr: isBlocked && SpeakerTransforms,
            UsesLda: isBlocked && Discriminants,
            UsesBigram: isBlocked && Bigram);
    }
}
