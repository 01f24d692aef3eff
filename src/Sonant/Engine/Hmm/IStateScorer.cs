using Sonant.Numerics;

namespace Sonant.Hmm;

/// <summary>
/// The interface between acoustic models and searches: anything that scores tied HMM states on frames. A scorer is immutable, and
/// each thread does its work through an <see cref="IBlockScorer"/> of its own.
/// </summary>
internal interface IStateScorer
{
    /// <summary>The number of tied states.</summary>
    int StateCount { get; }

    /// <summary>The length of a feature vector.</summary>
    int Dimension { get; }

    /// <summary>Makes the work buffers for one thread.</summary>
    IBlockScorer CreateBlockScorer();
}

/// <summary>Scores a block of frames at a time, for only those states that the search needs. Not thread-safe.</summary>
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

/// <summary>
/// A block scorer that saves work by knowing which states compete at each frame. A beam search calls <see cref="ScoreFrame"/> in
/// place of <see cref="IBlockScorer.Score"/>.
/// </summary>
internal interface IActiveStateScorer : IBlockScorer
{
    /// <summary>
    /// Fills one column of <paramref name="scores"/> for the active states, whose scores are comparable only with each other. It
    /// must be called for each frame of the block in turn.
    /// </summary>
    void ScoreFrame(int frame, ReadOnlySpan<int> activeStates, Panel scores);
}
