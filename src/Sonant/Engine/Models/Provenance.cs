using Sonant.Features;

namespace Sonant.Models;

/// <summary>How a model was made. It holds no dates or paths, so that the same data and seed give the same file.</summary>
/// <param name="Recipe">The name of the recipe that trained the model.</param>
/// <param name="Seed">The seed of that training.</param>
/// <param name="Utterances">The number of utterances that it was trained on.</param>
/// <param name="Speakers">The number of their speakers.</param>
/// <param name="Seconds">Their total duration.</param>
internal sealed record Provenance(string Recipe, int Seed, int Utterances, int Speakers, double Seconds)
{
    /// <summary>The seconds of one speaker's speech to which the model was then adapted; 0 if it was not.</summary>
    public double AdaptedSeconds { get; init; }

    public static Provenance Of(string recipe, int seed, StaticFeatures[] speech) => new(
        recipe,
        seed,
        speech.Length,
        speech.DistinctBy(features => features.Utterance.Speaker).Count(),
        speech.Sum(features => features.Duration));
}
