using Sonant.Decoding;

namespace Sonant.Assessment;

/// <summary>What is measured of a phone. Stored models rely on the order.</summary>
internal enum PhoneFeature
{
    /// <summary>
    /// Goodness of pronunciation: the log posterior of the phone among all phones, for each frame (eq. 3.2, 3.4).
    /// </summary>
    Gop,

    /// <summary>Its mean posterior in the graph (eq. 3.5).</summary>
    GraphPosterior,

    /// <summary>The logarithm of its posterior by the machines for segments (eq. 3.6).</summary>
    SegmentSvm,

    /// <summary>Its frames' mean posterior among the graph's competitors, by the machines for frames (eq. 3.8).</summary>
    FrameSvmCompetitors,

    /// <summary>Their mean log posterior among all phones.</summary>
    FrameSvmAllPhones,

    /// <summary>Its lead over the best rival, for each frame.</summary>
    Margin,

    /// <summary>The logarithm of its place among all phones.</summary>
    LogRank,

    /// <summary>Its lead over the recognised phones, for each frame.</summary>
    PhoneLoopRatio,

    /// <summary>Its log-likelihood, for each frame.</summary>
    LogLikelihood,

    /// <summary><see cref="Margin"/>, by the Gaussians that have heard no learner.</summary>
    NativeMargin,

    /// <summary>Its lead by those Gaussians over itself by the learners', for each frame.</summary>
    NativeLearnerRatio,

    /// <summary>The logarithm of its frames.</summary>
    LogDuration,
}

/// <summary>An expected phone where it was found.</summary>
/// <param name="Aligned">Its phone, word and frames.</param>
/// <param name="Values">By <see cref="PhoneFeature"/>.</param>
/// <param name="BestCompetitor">The other phone that fits best, which may be silence.</param>
internal sealed record PhoneFeatures(AlignedPhone Aligned, float[] Values, int BestCompetitor)
{
    public float this[PhoneFeature clue] => Values[(int)clue];
}

/// <summary>All that is measured of one reading.</summary>
/// <param name="Phones">In order. Those of skipped words, and the filler, are missing.</param>
/// <param name="Mispronunciations">By word: the known mispronunciation that fits better than the word itself, if any.</param>
/// <param name="SpeechFrameCount">How many frames were recognised as speech.</param>
/// <param name="PhoneLoopDeficit">How much worse the text fits than the recognised phones do, for each of those frames.</param>
/// <param name="MeanLogPause">The mean over the phones of log(1 + the frames of the pause before each).</param>
internal sealed record ReadingFeatures(
    PhoneFeatures[] Phones, Dictionary<int, int[]> Mispronunciations, int SpeechFrameCount, float PhoneLoopDeficit, float MeanLogPause)
{
    public static readonly int PhoneFeatureCount = Enum.GetValues<PhoneFeature>().Length;
}
