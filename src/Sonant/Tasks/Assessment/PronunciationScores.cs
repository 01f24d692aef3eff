namespace Sonant.Assessment;

/// <summary>The predicted scores of a reading's phones and words, on the rating scales of speechocean762.</summary>
/// <param name="PhoneScores">A score from 0 to 2 for each of <see cref="ReadingFeatures.Phones"/>.</param>
/// <param name="WordScores">A score from 0 to 10 by the word's index in the text. A word with no measured phone has none.</param>
internal sealed record PronunciationScores(float[] PhoneScores, Dictionary<int, float> WordScores)
{
    public const float MaxPhoneScore = 2, MaxWordScore = 10;

    // An uncalibrated score falls by a factor of e when the GOP, a log posterior per frame, falls by this much.
    private const float GopScale = 8;

    /// <summary>Computes uncalibrated scores from the GOP alone, for a model that was not trained on ratings.</summary>
    public static PronunciationScores FromGop(ReadingFeatures features)
    {
        static float GopOf(PhoneFeatures phone) => phone[PhoneFeature.Gop];
        float[] phoneScores = [.. features.Phones.Select(phone => MaxPhoneScore * MathF.Exp(GopOf(phone) / GopScale))];
        Dictionary<int, float> wordScores = features.Phones
            .GroupBy(phone => phone.Aligned.Word)
            .ToDictionary(word => word.Key, word => MaxWordScore * MathF.Exp(word.Average(GopOf) / GopScale));
        return new PronunciationScores(phoneScores, wordScores);
    }
}
