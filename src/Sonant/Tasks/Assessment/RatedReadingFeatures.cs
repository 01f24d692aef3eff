using Sonant.Annotations;
using Sonant.Features;

namespace Sonant.Assessment;

/// <summary>The evidence of a recording, its ratings, and the fold of its speaker.</summary>
internal sealed record RatedReadingFeatures(StaticFeatures Audio, RatedWord[] Words, ReadingFeatures Features, int Fold)
{
    /// <summary>One for each of the evidence's phones, whose words must be rated.</summary>
    public IEnumerable<float> PhoneRatings => Features.Phones.GroupBy(phone => phone.Aligned.Word)
        .SelectMany(word => word.Select((_, index) => (float)RatingOf(Words[word.Key], index)!.Value));

    /// <summary>A phone without a rating of its own has a fifth of its word's, if that has one.</summary>
    public static double? RatingOf(RatedWord word, int phone) =>
        phone < word.PhoneScores.Count ? word.PhoneScores[phone] : word.Score / 5;
}
