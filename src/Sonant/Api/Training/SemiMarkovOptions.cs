using Sonant.SemiMarkov;

namespace Sonant;

/// <summary>Which rivals of the right phone sequence count in training a semi-Markov model.</summary>
public enum SemiMarkovLoss
{
    /// <summary>All, by the soft-max of their scores and margins.</summary>
    SoftMax,

    /// <summary>The one that most violates its margin.</summary>
    HardMax,

    /// <summary>The one that scores best, with no margin.</summary>
    Perceptron,
}

/// <summary>The settings of <see cref="Recipe.SemiMarkov"/>.</summary>
public sealed record SemiMarkovOptions
{
    /// <summary>The equal parts of a phone, each with ellipsoids of its own; from 1 to 5.</summary>
    public int Bins { get; init; } = 3;

    /// <summary>False to leave out the duration features.</summary>
    public bool Durations { get; init; } = true;

    /// <summary>Of the lengths beyond most of a phone's, recognition tries only multiples of this; from 1 to 10 frames.</summary>
    public int LengthStep { get; init; } = 2;

    /// <summary>The loss.</summary>
    public SemiMarkovLoss Loss { get; init; }

    internal void Check()
    {
        ArgumentChecks.InRange(Bins, 1, SemiMarkovModel.MaxBins);
        ArgumentChecks.InRange(LengthStep, 1, 10);
    }

    internal SemiMarkovSettings ToSettings() =>
        new(Bins, Durations, LengthStep, UsesSoftMax: Loss == SemiMarkovLoss.SoftMax, HasMargin: Loss != SemiMarkovLoss.Perceptron);
}
