using System.Numerics.Tensors;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Assessment;

/// <summary>
/// Predicts human ratings from a reading's features, with one regression SVM for phones and a second for words, which also takes
/// the phones' scores. Immutable.
/// </summary>
/// <param name="PhoneMeans">
/// A row for each phone of the model, with the training means of its <see cref="ScoreRegressorInputs.CompressedFeatures"/> and
/// then its mean rating.
/// </param>
/// <param name="PhoneRegressor">Predicts a score from each of <see cref="ScoreRegressorInputs.PhoneVectors"/>.</param>
/// <param name="WordRegressor">Predicts a score from each of <see cref="ScoreRegressorInputs.WordVectors"/>.</param>
internal sealed record ScoreRegressor(Matrix PhoneMeans, SvmRegressor PhoneRegressor, SvmRegressor WordRegressor)
{
    /// <summary>The SVMs that give one of the regressors' inputs, or null if there are none.</summary>
    public SegmentSvms? SegmentSvms { get; init; }

    public PronunciationScores Predict(ReadingFeatures features)
    {
        var inputs = new ScoreRegressorInputs(SegmentSvms?.Measure(features) ?? features, PhoneMeans);
        float[] phoneScores = PhoneRegressor.Predict(Matrix.FromRows(inputs.PhoneVectors(), ScoreRegressorInputs.PhoneDimension));
        TensorPrimitives.Clamp(phoneScores, 0, PronunciationScores.MaxPhoneScore, phoneScores);

        var wordVectors = Matrix.FromRows(inputs.WordVectors(phoneScores), ScoreRegressorInputs.WordDimension);
        IEnumerable<float> wordScores =
            WordRegressor.Predict(wordVectors).Select(score => Math.Clamp(score, 0, PronunciationScores.MaxWordScore));
        return new PronunciationScores(phoneScores, inputs.WordIndices.Zip(wordScores).ToDictionary());
    }
}
