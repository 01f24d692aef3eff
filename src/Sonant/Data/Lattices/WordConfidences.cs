using Sonant.Annotations;

namespace Sonant.Lattices;

/// <summary>
/// A word's confidence is the posterior of all the links of that word which cover its middle (Wessel et al. 2001).
/// </summary>
internal sealed class WordConfidences(LatticeGraph graph)
{
    private readonly double[] posteriors = graph.LinkPosteriors();
    private readonly ILookup<string?, int> linksOfWord = Enumerable.Range(0, graph.Links.Length).ToLookup(
        link => graph.Links[link].Word);

    public IEnumerable<Interval> WordIntervalsOf(IEnumerable<int> path) =>
        from index in path
        let link = graph.Links[index]
        where link.Word is not null
        select new Interval(graph.Times[link.From], graph.Times[link.To], link.Word!) { Confidence = ConfidenceOf(index) };

    public double ConfidenceOf(int linkIndex)
    {
        LatticeLink link = graph.Links[linkIndex];
        double middle = (graph.Times[link.From] + graph.Times[link.To]) / 2;
        bool Covers(LatticeLink other) => graph.Times[other.From] <= middle && middle < graph.Times[other.To];
        return Math.Min(
            1,
            linksOfWord[link.Word].Where(other => other == linkIndex || Covers(graph.Links[other])).Sum(other => posteriors[other]));
    }
}
