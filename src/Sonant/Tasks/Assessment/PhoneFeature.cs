namespace Sonant.Assessment;

/// <summary>
/// The measurements of one expected phone, from which its score is predicted. Logarithms are natural, and equation numbers refer
/// to Bolaños (2008). Stored models rely on the order.
/// </summary>
internal enum PhoneFeature
{
    /// <summary>Goodness of pronunciation: the phone's log posterior among all phones, per frame (eq. 3.2 and 3.4).</summary>
    Gop,

    /// <summary>The phone's posterior in the <see cref="CompetitorGraph"/> (eq. 3.5), averaged over its frames.</summary>
    GraphPosterior,

    /// <summary>
    /// The decision value of the phone's SVM among the <see cref="SegmentSvms"/> (eq. 3.6). In a model of release 0.1 it is the
    /// phone's log posterior under <see cref="LearnerModels.PairwiseSegmentSvm"/>.
    /// </summary>
    SegmentSvm,

    /// <summary>
    /// The mean posterior of the phone's frames under <see cref="LearnerModels.FrameSvm"/>, against the phones that the graph has
    /// at each frame (eq. 3.7 and 3.8).
    /// </summary>
    FrameSvmCompetitors,

    /// <summary>The mean log posterior of the phone's frames under the frame SVMs, against all other phones.</summary>
    FrameSvmAllPhones,

    /// <summary>The log-likelihood ratio of the phone to its best competitor, per frame.</summary>
    Margin,

    /// <summary>The log of the phone's rank by likelihood among all phones, which is 0 if it is the likeliest.</summary>
    LogRank,

    /// <summary>The log-likelihood ratio of the phone to the freely recognised phones in its frames, per frame.</summary>
    PhoneLoopRatio,

    /// <summary>The phone's log-likelihood per frame.</summary>
    LogLikelihood,

    /// <summary>The <see cref="Margin"/> under the native Gaussians, which are not adapted to learners.</summary>
    NativeMargin,

    /// <summary>The phone's log-likelihood under the native Gaussians minus that under the learners', per frame.</summary>
    NativeLearnerRatio,

    /// <summary>The log of the phone's duration in frames.</summary>
    LogDuration,
}
