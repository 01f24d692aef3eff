using Sonant.Annotations;
using Sonant.Features;

namespace Sonant.Assessment;

/// <summary>A training example for the <see cref="ScoreRegressor"/>: a reading's features and its human ratings.</summary>
/// <param name="Audio">The recording's static features.</param>
/// <param name="Words">The ratings of each word of the text.</param>
/// <param name="Features">The measurements, made with learner models that were not trained on this speaker.</param>
/// <param name="Fold">The speaker's cross-validation fold.</param>
internal sealed record RatedReadingFeatures(StaticFeatures Audio, RatedWord[] Words, ReadingFeatures Features, int Fold)
{
    /// <summary>The ratio of a word's scale of ratings to a phone's.</summary>
    public const float WordToPhoneScale = PronunciationScores.MaxWordScore / PronunciationScores.MaxPhoneScore;

    /// <summary>The rating of each of <see cref="ReadingFeatures.Phones"/>, all of whose words must be rated.</summary>
    public IEnumerable<float> PhoneRatings =>
        from wordPhones in Features.Phones.GroupBy(phone => phone.Aligned.Word)
        from indexInWord in Enumerable.Range(0, wordPhones.Count())
        select (float)RatingOf(Words[wordPhones.Key], indexInWord)!.Value;

    /// <summary>
    /// Returns the rating of a word's phone, from 0 to 2. A phone without its own rating gets a fifth of the word's, or null if
    /// the word has none either.
    /// </summary>
    public static double? RatingOf(RatedWord word, int indexInWord) =>
        indexInWord < word.PhoneScores.Count ? word.PhoneScores[indexInWord] : word.Score / WordToPhoneScale;
}
