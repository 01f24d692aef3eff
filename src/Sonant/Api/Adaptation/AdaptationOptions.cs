using Sonant.Adaptation;
using Sonant.IO;

namespace Sonant;

/// <summary>How a model is fitted to a speaker.</summary>
public enum AdaptationMethod
{
    /// <summary>It is not.</summary>
    None,

    /// <summary>Transforms of the Gaussians' means, from the best path.</summary>
    Mllr,

    /// <summary>Transforms of the Gaussians' means, from the confident parts of a lattice.</summary>
    LatticeMllr,

    /// <summary>One transform of the features, from the best path.</summary>
    Fmllr,

    /// <summary>One transform of the features, from the confident parts of a lattice.</summary>
    LatticeFmllr,
}

/// <summary>The settings of speaker adaptation.</summary>
public sealed record AdaptationOptions
{
    /// <summary>
    /// Null for the usual one. In recognition that is fMLLR for words with a <c>sat</c> model, lattice MLLR for its phones and
    /// with models trained from it, and none with other models. In a <see cref="SpeakerAdapter"/> it is lattice MLLR. With a
    /// <c>sat</c> model, or one trained from it, a round of fMLLR comes before MLLR.
    /// </summary>
    public AdaptationMethod? Method { get; init; }

    /// <summary>How many times to search and estimate, each with the model from the time before; from 1 to 10.</summary>
    public int Rounds { get; init; } = 1;

    /// <summary>In the lattice methods, a phone's frames count only where its posterior reaches this; from 0 to 1.</summary>
    public double ConfidenceThreshold { get; init; } = 0.95;

    /// <summary>
    /// In recognition, give each run of a speaker's utterances of about this many seconds its own transforms, for a voice or
    /// a channel that changes; null for one set for each speaker.
    /// </summary>
    public double? SpanSeconds { get; init; }

    internal void Check()
    {
        ArgumentChecks.InRange(Rounds, 1, 10);
        ArgumentChecks.InRange(ConfidenceThreshold, 0, 1);
        ArgumentChecks.InRange(SpanSeconds ?? 1, 0.01, 1e9);
    }

    internal AdaptationStep[] Steps(ModelAdapter adapter) => Method switch
    {
        AdaptationMethod.Mllr or AdaptationMethod.LatticeMllr => adapter.PlanSteps(AdaptationStep.Mllr, Rounds),
        AdaptationMethod.Fmllr or AdaptationMethod.LatticeFmllr => adapter.PlanSteps(AdaptationStep.Fmllr, Rounds),
        _ => [],
    };

    internal Problem[] Warnings(ModelAdapter adapter) =>
        adapter.SupportsMllr || Method is not (AdaptationMethod.Mllr or AdaptationMethod.LatticeMllr)
            ? []
            : [Problem.Warning("the model", "it has no means to move, so fMLLR is used", "ask for fMLLR")];

    /// <summary>Null when the best path is used.</summary>
    internal double? LatticeThreshold =>
        Method is AdaptationMethod.LatticeMllr or AdaptationMethod.LatticeFmllr ? ConfidenceThreshold : null;
}
