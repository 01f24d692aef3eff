using Sonant.Assessment;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.SemiMarkov;
using Sonant.Text;

namespace Sonant.Models;

/// <summary>How a model was made. It holds no dates or paths, so that the same data and seed give the same file.</summary>
internal sealed record Provenance(string Recipe, int Seed, int Utterances, int Speakers, double Seconds)
{
    /// <summary>The recipes of models that were made without transcripts.</summary>
    public const string Discovered = "discovered", Mixture = "mixture";

    public static Provenance Of(string recipe, int seed, StaticFeatures[] speech) => new(
        recipe, seed, speech.Length, speech.DistinctBy(each => each.Utterance.Speaker).Count(),
        speech.Sum(each => each.Duration));

    /// <summary>How much of one speaker it was then adapted to; 0 if it was not.</summary>
    public double AdaptedSeconds { get; init; }

    /// <summary>True if it was trained beyond maximum likelihood, by a user who wants accuracy before speed.</summary>
    public bool IsRefined => Recipe is not ("mono" or "tri" or "sat" or Discovered or Mixture);
}

/// <summary>Everything in a model file.</summary>
internal sealed record ModelContents(Provenance Provenance, AcousticModel Acoustics, LanguageModel PhoneModel, Lexicon? Lexicon)
{
    /// <summary>
    /// Scores whole phones on the features of <see cref="Acoustics"/>, which then adapts and finds words for it.
    /// </summary>
    public SemiMarkovModel? SemiMarkov { get; init; }

    /// <summary>Pronounces the words that the lexicon lacks, or all words if there is none.</summary>
    public JointSequenceModel? Spelling { get; init; }

    /// <summary>Set when it has learned from ratings to score pronunciation.</summary>
    public AssessmentModel? Assessment { get; init; }
}
