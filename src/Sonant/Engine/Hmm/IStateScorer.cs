using Sonant.Numerics;

namespace Sonant.Hmm;

/// <summary>The seam between models and searches: anything that scores HMM states on frames. Immutable.</summary>
internal interface IStateScorer
{
    int StateCount { get; }

    /// <summary>The length of a feature vector.</summary>
    int Dimension { get; }

    /// <summary>Makes the work buffers for one thread.</summary>
    IBlockScorer CreateBlockScorer();
}

/// <summary>Scores a block of frames at a time, for only those states that the search needs.</summary>
internal interface IBlockScorer
{
    /// <summary>Makes up to <see cref="Panel.Width"/> frames the current block.</summary>
    void Load(MatrixView frames);

    /// <summary>
    /// Fills row <c>s</c> of <paramref name="scores"/> for each <c>s</c> in <paramref name="states"/>, with a column for each
    /// frame. Scores are finite, and act as natural-log likelihoods. A scorer may fill other rows too.
    /// </summary>
    void Score(ReadOnlySpan<int> states, Panel scores);
}
