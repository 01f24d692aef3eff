using Sonant.Annotations;

namespace Sonant.Lattices;

/// <summary>
/// Computes word confidences from a lattice. A word's confidence is the summed posterior of all links that have the same word and
/// cover its midpoint in time (Wessel et al. 2001).
/// </summary>
internal sealed class WordConfidences(LatticeGraph graph)
{
    private readonly double[] posteriors = graph.LinkPosteriors();
    private readonly ILookup<string?, int> linksOfWord =
        Enumerable.Range(0, graph.Links.Length).ToLookup(index => graph.Links[index].Word);

    /// <summary>Turns a path, given as link indices, into its words with their times and confidences.</summary>
    public IEnumerable<Interval> WordIntervalsOf(IEnumerable<int> path) =>
        from index in path
        let link = graph.Links[index]
        where link.Word is not null
        select new Interval(graph.Times[link.From], graph.Times[link.To], link.Word!) { Confidence = ConfidenceOf(index) };

    /// <summary>The confidence of a link's word, from 0 to 1.</summary>
    public double ConfidenceOf(int linkIndex)
    {
        LatticeLink link = graph.Links[linkIndex];
        double midpoint = (graph.Times[link.From] + graph.Times[link.To]) / 2;
        bool CoversMidpoint(LatticeLink other) => graph.Times[other.From] <= midpoint && midpoint < graph.Times[other.To];

        // The link itself always counts, even if it has no duration.
        double totalPosterior = linksOfWord[link.Word]
            .Where(index => index == linkIndex || CoversMidpoint(graph.Links[index]))
            .Sum(index => posteriors[index]);
        return Math.Min(1, totalPosterior);
    }
}
