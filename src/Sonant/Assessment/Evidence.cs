using Sonant.Decoding;

namespace Sonant.Assessment;

/// <summary>What is measured of a phone. Stored models rely on the order.</summary>
internal enum Clue
{
    /// <summary>
    /// Goodness of pronunciation: the log posterior of the phone among all phones, for each frame (eq. 3.2, 3.4).
    /// </summary>
    Gop,

    /// <summary>Its mean posterior in the graph (eq. 3.5).</summary>
    Graph,

    /// <summary>The logarithm of its posterior by the machines for segments (eq. 3.6).</summary>
    Segment,

    /// <summary>Its frames' mean posterior among the graph's competitors, by the machines for frames (eq. 3.8).</summary>
    Frames,

    /// <summary>Their mean log posterior among all phones.</summary>
    AllFrames,

    /// <summary>Its lead over the best rival, for each frame.</summary>
    Margin,

    /// <summary>The logarithm of its place among all phones.</summary>
    Rank,

    /// <summary>Its lead over the recognised phones, for each frame.</summary>
    Freedom,

    /// <summary>Its log-likelihood, for each frame.</summary>
    Likelihood,

    /// <summary><see cref="Margin"/>, by the Gaussians that have heard no learner.</summary>
    NativeMargin,

    /// <summary>Its lead by those Gaussians over itself by the learners', for each frame.</summary>
    Nativeness,

    /// <summary>The logarithm of its frames.</summary>
    Duration,
}

/// <summary>An expected phone where it was found.</summary>
/// <param name="Place">Its phone, word and frames.</param>
/// <param name="Clues">By <see cref="Clue"/>.</param>
/// <param name="Rival">The other phone that fits best, which may be silence.</param>
internal sealed record PhoneEvidence(AlignedPhone Place, float[] Clues, int Rival)
{
    public float this[Clue clue] => Clues[(int)clue];
}

/// <summary>All that is measured of one reading.</summary>
/// <param name="Phones">In order. Those of skipped words, and the filler, are missing.</param>
/// <param name="Mistakes">By word: the known mispronunciation that fits better than the word itself, if any.</param>
/// <param name="SpokenFrames">How many frames were recognised as speech.</param>
/// <param name="Shortfall">How much worse the text fits than the recognised phones do, for each of those frames.</param>
/// <param name="Hesitation">The mean over the phones of log(1 + the frames of the pause before each).</param>
internal sealed record Evidence(
    PhoneEvidence[] Phones, Dictionary<int, int[]> Mistakes, int SpokenFrames, float Shortfall, float Hesitation)
{
    public static readonly int ClueCount = Enum.GetValues<Clue>().Length;
}
