namespace Sonant.Lattices;

/// <summary>
/// A node of a <see cref="WordTraceGraph"/>: a run of consecutive frames in which a word is among the likeliest.
/// </summary>
/// <param name="WordId">The id of the word or pronunciation.</param>
/// <param name="IsPause">True for silence.</param>
/// <param name="StartFrame">The first frame.</param>
/// <param name="EndFrame">The frame after the last.</param>
/// <param name="Midpoint">The mean frame index, weighted by the word's posterior in each frame.</param>
internal sealed record WordTrace(int WordId, bool IsPause, int StartFrame, int EndFrame, double Midpoint);
