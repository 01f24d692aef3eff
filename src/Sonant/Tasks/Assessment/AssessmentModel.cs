namespace Sonant.Assessment;

/// <summary>The Pearson correlations of predicted scores with human ratings, on speakers held out from training.</summary>
internal sealed record HeldOutCorrelations(float PhoneCorrelation, float WordCorrelation);

/// <summary>The part of a speech model that is trained on rated learners, and that calibrates pronunciation scores.</summary>
/// <param name="LearnerModels">The acoustic models with which <see cref="PhoneFeatureExtractor"/> measures a reading.</param>
/// <param name="ScoreRegressor">Predicts phone and word scores from those measurements.</param>
/// <param name="Correlations">How well the scores agreed with the ratings in cross-validation.</param>
internal sealed record AssessmentModel(
    LearnerModels LearnerModels, ScoreRegressor ScoreRegressor, HeldOutCorrelations Correlations);
