using Sonant.Discovery;

namespace Sonant;

/// <summary>How sound units are found.</summary>
public enum DiscoveryMethod
{
    /// <summary>The Dirichlet-process mixture of HMMs, sampled by whole utterances and by splits and merges of units.</summary>
    Blocked,

    /// <summary>
    /// The same model, sampled one boundary at a time as by Lee and Glass (2012). It is a slow reference, with no speaker
    /// transforms, discriminants or bigram.
    /// </summary>
    SingleSite,

    /// <summary>Their baseline: one Gaussian mixture over all frames, each of whose components is a unit.</summary>
    Mixture,
}

/// <summary>Where the boundaries between discovered units may lie.</summary>
public enum BoundaryCandidates
{
    /// <summary>At the peaks of spectral change, the likelier the higher the peak.</summary>
    Graded,

    /// <summary>At those peaks, with even odds.</summary>
    Peaks,

    /// <summary>At any frame, with even odds.</summary>
    Anywhere,
}

/// <summary>The settings of a <see cref="Discoverer"/>. Those that are null get defaults that suit the method.</summary>
public sealed record DiscoveryOptions
{
    /// <summary>The method.</summary>
    public DiscoveryMethod Method { get; init; }

    /// <summary>How often the sampler goes through the speech, from 1 to 100,000.</summary>
    public int? Sweeps { get; init; }

    /// <summary>The Gaussians in each state, or in all for <see cref="DiscoveryMethod.Mixture"/>; from 1 to 256.</summary>
    public int? Components { get; init; }

    /// <summary>
    /// For the blocked sampler, from 0.01 to 100: how readily a unit is split. Less gives fewer and broader units.
    /// </summary>
    public double Detail { get; init; } = 1;

    /// <summary>γ of the Dirichlet process, from 0.001 to 1,000.</summary>
    public double Concentration { get; init; } = 1;

    /// <summary>The pre-segmentation.</summary>
    public BoundaryCandidates? Boundaries { get; init; }

    /// <summary>Fit an fMLLR transform to each speaker, so that units follow sounds and not voices.</summary>
    public bool SpeakerTransforms { get; init; } = true;

    /// <summary>Learn the features too, by discriminant analysis of the first units' states.</summary>
    public bool Discriminants { get; init; }

    /// <summary>Let a unit's probability depend on the unit before it.</summary>
    public bool Bigram { get; init; } = true;

    /// <inheritdoc cref="TrainingOptions.SampleRate"/>
    public int SampleRate { get; init; } = 16000;

    /// <inheritdoc cref="TrainingOptions.Checkpoint"/>
    public string? Checkpoint { get; init; }

    /// <inheritdoc cref="TrainingOptions.CheckpointInterval"/>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(20);

    /// <inheritdoc cref="TrainingOptions.Seed"/>
    public int Seed { get; init; }

    /// <summary>The number of threads, or 0 for all cores.</summary>
    public int Threads { get; init; }

    internal BoundaryPrior ChooseBoundaries(BoundaryPrior graded) =>
        (Boundaries ?? (Method == DiscoveryMethod.Blocked ? BoundaryCandidates.Graded : BoundaryCandidates.Peaks)) switch
        {
            BoundaryCandidates.Graded => graded,
            BoundaryCandidates.Peaks => graded with { Slope = 0 },
            _ => graded with { Slope = 0, OffPeakLogOdds = 0 },
        };

    internal void Check()
    {
        ArgumentChecks.InRange(Sweeps ?? 1, 1, 100_000);
        ArgumentChecks.InRange(Components ?? 2, Method == DiscoveryMethod.Mixture ? 2 : 1, 256);
        ArgumentChecks.InRange(Detail, 0.01, 100);
        ArgumentChecks.InRange(Concentration, 0.001, 1000);
        ArgumentChecks.SampleRate(SampleRate);
    }

    internal DiscoverySettings ToSettings() => new(
        Sweeps ?? 60,
        Components,
        Concentration,
        Detail,
        SpeakerTransforms,
        Discriminants,
        Bigram && Method == DiscoveryMethod.Blocked);
}
