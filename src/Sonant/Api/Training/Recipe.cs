namespace Sonant;

/// <summary>The kind of model that a <see cref="Trainer"/> trains.</summary>
public enum Recipe
{
    /// <summary>Monophones: context-independent phones, with diagonal-covariance Gaussian mixtures.</summary>
    Mono,

    /// <summary>Cross-word triphones, whose states are tied by a decision tree.</summary>
    Tri,

    /// <summary>
    /// Speaker-adaptive training: triphones on discriminant features, which are trained and used with an fMLLR transform for each
    /// speaker.
    /// </summary>
    Sat,

    /// <summary>
    /// Monophones whose states are mixtures of ellipsoids (unnormalised full-covariance Gaussians), trained to classify separate
    /// frames with a large margin.
    /// </summary>
    MarginFrame,

    /// <summary>
    /// The model of <see cref="MarginFrame"/>, trained so that the correct phone sequence beats its competitors by a large
    /// margin. If <see cref="TrainingOptions.From"/> is a triphone model, that model is trained further in this way instead.
    /// </summary>
    Margin,

    /// <summary>
    /// A semi-Markov model, which scores each phone as a whole segment with ellipsoids and durations. It is trained with a large
    /// margin on phone sequences, and is stored with the HMM that gave its labels.
    /// </summary>
    SemiMarkov,

    /// <summary>
    /// An SVM/HMM: a support vector machine for each pair of monophone states, whose probabilities are coupled into the states'
    /// posteriors.
    /// </summary>
    Svm,

    /// <summary>
    /// A model for scoring pronunciation. It is the model in <see cref="TrainingOptions.From"/>, together with what an
    /// <see cref="Assessor"/> needs to give scores that match the <see cref="TrainingOptions.Ratings"/>.
    /// </summary>
    Assess,
}
