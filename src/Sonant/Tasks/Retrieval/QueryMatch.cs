namespace Sonant.Retrieval;

/// <summary>A stretch of an utterance that sounds like a query.</summary>
/// <param name="UtteranceIndex">The utterance's place in the list that was searched.</param>
/// <param name="Start">The first frame.</param>
/// <param name="End">The frame after the last.</param>
/// <param name="Cost">The mean distance between aligned frames, fused over the query's examples. Lower is better.</param>
internal readonly record struct QueryMatch(int UtteranceIndex, int Start, int End, float Cost);
