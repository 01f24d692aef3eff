namespace Sonant.Recipes;

/// <summary>
/// One pass of expectation and maximisation: where its state occupancies come from, and whether the mixtures are split after it.
/// </summary>
internal enum PassKind
{
    /// <summary>Re-estimates the model from the stored alignments, or by Baum-Welch if the user chose that.</summary>
    Reestimate,

    /// <summary>As <see cref="Reestimate"/>, and then splits the mixtures.</summary>
    SplitMixtures,

    /// <summary>Finds and stores new Viterbi alignments, and re-estimates the model from them.</summary>
    Realign,

    /// <summary>As <see cref="Realign"/>, and then splits the mixtures.</summary>
    RealignAndSplit,

    /// <summary>Re-estimates the model from the posteriors of all paths.</summary>
    BaumWelch,

    /// <summary>As <see cref="BaumWelch"/>, and then splits the mixtures.</summary>
    BaumWelchAndSplit,
}
