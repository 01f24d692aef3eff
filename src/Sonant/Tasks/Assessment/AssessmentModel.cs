using System.Numerics.Tensors;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Assessment;

/// <summary>The scores of a reading.</summary>
/// <param name="PhoneScores">From 0 to 2, one for each of <see cref="ReadingFeatures.Phones"/>.</param>
/// <param name="WordScores">From 0 to 10, by the word's place in the text. One that has no evidence has none.</param>
internal sealed record PronunciationScores(float[] PhoneScores, Dictionary<int, float> WordScores)
{
    // The GOP, for each frame, at which a score falls to 1 / e of its most.
    private const float GopScale = 8;

    /// <summary>From GOP alone, for a model that has learned from no ratings.</summary>
    public static PronunciationScores FromGop(ReadingFeatures features) => new(
        [.. features.Phones.Select(phone => 2 * MathF.Exp(phone[PhoneFeature.Gop] / GopScale))],
        features.Phones.GroupBy(phone => phone.Aligned.Word)
            .ToDictionary(word => word.Key, word => 10 * MathF.Exp(word.Average(phone => phone[PhoneFeature.Gop]) / GopScale)));
}

/// <summary>How a model's scores agreed with the ratings of speakers who were held out of its training.</summary>
internal sealed record HeldOutCorrelations(float PhoneCorrelation, float WordCorrelation);

/// <summary>Everything that was learned from ratings.</summary>
internal sealed record AssessmentModel(LearnerModels LearnerModels, ScoreRegressor ScoreRegressor, HeldOutCorrelations Correlations);

/// <summary>Turns evidence into scores: a machine for phones, and on top of it one for words. Immutable.</summary>
/// <param name="PhoneMeans">For each phone: its usual clues, as <see cref="ScoreRegressorInputs"/> squashes them, and rating.</param>
/// <param name="PhoneRegressor">Takes <see cref="ScoreRegressorInputs.PhoneVectors"/>.</param>
/// <param name="WordRegressor">Takes <see cref="ScoreRegressorInputs.WordVectors"/>.</param>
internal sealed record ScoreRegressor(Matrix PhoneMeans, SvmRegressor PhoneRegressor, SvmRegressor WordRegressor)
{
    public PronunciationScores Predict(ReadingFeatures features)
    {
        var inputs = new ScoreRegressorInputs(features, PhoneMeans);
        float[] phones = PhoneRegressor.Predict(Matrix.FromRows(inputs.PhoneVectors(), ScoreRegressorInputs.PhoneDimension));
        TensorPrimitives.Clamp(phones, 0, 2, phones);
        float[] words = WordRegressor.Predict(Matrix.FromRows(inputs.WordVectors(phones), ScoreRegressorInputs.WordDimension));
        return new PronunciationScores(phones, inputs.WordIndices.Zip(words.Select(score => Math.Clamp(score, 0, 10))).ToDictionary());
    }
}
