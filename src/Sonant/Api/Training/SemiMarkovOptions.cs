using Sonant.SemiMarkov;

namespace Sonant;

/// <summary>Which competitors of the correct phone sequence a semi-Markov model is trained against.</summary>
public enum SemiMarkovLoss
{
    /// <summary>All the competing hypotheses, through the soft-max of their scores plus their margins.</summary>
    SoftMax,

    /// <summary>The one competing hypothesis that violates its margin most.</summary>
    HardMax,

    /// <summary>The best-scoring hypothesis, with no margin.</summary>
    Perceptron,
}

/// <summary>The settings of <see cref="Recipe.SemiMarkov"/>, whose model scores each phone as a whole segment.</summary>
public sealed record SemiMarkovOptions
{
    /// <summary>
    /// The number of equal parts that a phone is divided into, each with ellipsoids of its own, from 1 to 5. The default is 3.
    /// </summary>
    public int Bins { get; init; } = 3;

    /// <summary>True, the default, to score each phone's duration as well as its sound.</summary>
    public bool Durations { get; init; } = true;

    /// <summary>
    /// True to score each bin by its one best ellipsoid, as Kim, Yun and Yoo (2011) do. By default, a bin's ellipsoids are mixed
    /// at each of its frames.
    /// </summary>
    public bool DominantEllipsoid { get; init; }

    /// <summary>
    /// The step between the long durations that recognition tries for a phone, from 1 to 10 frames. The default is 2. Up to the
    /// 95th percentile of the phone's training durations, every duration is tried; beyond it, only multiples of this step.
    /// </summary>
    public int LengthStep { get; init; } = 2;

    /// <summary>The loss that training minimises. The default is <see cref="SemiMarkovLoss.SoftMax"/>.</summary>
    public SemiMarkovLoss Loss { get; init; }

    internal void Check()
    {
        ArgumentChecks.InRange(Bins, 1, SemiMarkovModel.MaxBins);
        ArgumentChecks.InRange(LengthStep, 1, 10);
    }

    internal SemiMarkovSettings ToSettings() => new(
        Bins, Durations, LengthStep, UsesSoftMax: Loss == SemiMarkovLoss.SoftMax, HasMargin: Loss != SemiMarkovLoss.Perceptron)
    {
        MixesByFrame = !DominantEllipsoid,
    };
}
