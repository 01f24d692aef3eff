using Sonant.Adaptation;
using Sonant.IO;

namespace Sonant;

/// <summary>How a model is adapted to a speaker.</summary>
public enum AdaptationMethod
{
    /// <summary>No adaptation.</summary>
    None,

    /// <summary>
    /// Maximum likelihood linear regression (MLLR): transforms of the Gaussians' means, estimated from the best path.
    /// </summary>
    Mllr,

    /// <summary>MLLR that is estimated from the confident parts of a lattice, instead of from the best path.</summary>
    LatticeMllr,

    /// <summary>Feature-space MLLR (fMLLR): one transform of the speaker's features, estimated from the best path.</summary>
    Fmllr,

    /// <summary>fMLLR that is estimated from the confident parts of a lattice, instead of from the best path.</summary>
    LatticeFmllr,
}

/// <summary>The settings of speaker adaptation, in a <see cref="Recognizer"/> or a <see cref="SpeakerAdapter"/>.</summary>
public sealed record AdaptationOptions
{
    /// <summary>The method of adaptation, or null for the default that suits the model and the job.</summary>
    /// <remarks>
    /// <para>
    /// In recognition with a <c>sat</c> model, the default is fMLLR for words and lattice MLLR for phones. A <c>margin</c> or
    /// <c>semi-markov</c> model that was trained from a <c>sat</c> model gets lattice MLLR for both. An <c>svm</c> model that was
    /// trained from one gets fMLLR, and so do discovered units. A model that is not speaker-adaptive gets no adaptation.
    /// </para>
    /// <para>In a <see cref="SpeakerAdapter"/>, the default is lattice MLLR.</para>
    /// <para>With a <c>sat</c> model, or one that was trained from it, a round of fMLLR always precedes MLLR.</para>
    /// </remarks>
    public AdaptationMethod? Method { get; init; }

    /// <summary>
    /// The number of rounds, from 1 to 10. Each round decodes the speech with the model from the round before, and estimates the
    /// transforms again. The default is 1.
    /// </summary>
    public int Rounds { get; init; } = 1;

    /// <summary>
    /// The minimum posterior probability, from 0 to 1, that a phone must have at a frame for the lattice methods to use that
    /// frame. The default is 0.95.
    /// </summary>
    public double ConfidenceThreshold { get; init; } = 0.95;

    /// <summary>
    /// In recognition, divides each speaker's utterances into runs of about this many seconds, each with its own transforms. This
    /// follows a speaker or a channel that changes over time. When it is null, each speaker has one set of transforms.
    /// </summary>
    public double? SpanSeconds { get; init; }

    /// <summary>The <see cref="ConfidenceThreshold"/> of a lattice method, or null when the best path is used.</summary>
    internal double? LatticeThreshold =>
        Method is AdaptationMethod.LatticeMllr or AdaptationMethod.LatticeFmllr ? ConfidenceThreshold : null;

    internal void Check()
    {
        ArgumentChecks.InRange(Rounds, 1, 10);
        ArgumentChecks.InRange(ConfidenceThreshold, 0, 1);
        ArgumentChecks.InRange(SpanSeconds ?? 1, 0.01, 1e9);
    }

    /// <summary>Returns the sequence of estimation steps that carries out the method on the adapter's model.</summary>
    internal AdaptationStep[] Steps(ModelAdapter adapter) => Method switch
    {
        AdaptationMethod.Mllr or AdaptationMethod.LatticeMllr => adapter.PlanSteps(AdaptationStep.Mllr, Rounds),
        AdaptationMethod.Fmllr or AdaptationMethod.LatticeFmllr => adapter.PlanSteps(AdaptationStep.Fmllr, Rounds),
        _ => [],
    };

    /// <summary>Returns a warning if MLLR is asked of a model that has no Gaussian means to transform.</summary>
    internal Problem[] Warnings(ModelAdapter adapter)
    {
        bool asksForMllr = Method is AdaptationMethod.Mllr or AdaptationMethod.LatticeMllr;
        if (asksForMllr && !adapter.SupportsMllr)
        {
            return [Problem.Warning("the model", "it has no means to move, so fMLLR is used", "ask for fMLLR")];
        }

        return [];
    }
}
