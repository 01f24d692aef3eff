namespace Sonant.Discovery;

/// <summary>
/// One draw of the parameters of all the units in use, given the current alignments. <see cref="GibbsChain.SampleUnits"/> makes
/// it, and the sweep that follows adds new units to its lists.
/// </summary>
/// <param name="Units">The units, by id. Silence and the filler come first.</param>
/// <param name="SegmentCounts">
/// The number of segments of each unit. If the corpus has pauses, silence gets one extra, so that it never dies out.
/// </param>
/// <param name="Prior">The distribution from which to draw new units.</param>
/// <param name="LogLikelihoodPerFrame">
/// The mean log-likelihood of a frame in its aligned state, under the parameters from before this draw.
/// </param>
internal sealed record SampledUnits(List<UnitHmm> Units, List<int> SegmentCounts, UnitPrior Prior, double LogLikelihoodPerFrame);
