using Sonant.Annotations;
using Sonant.Lattices;

namespace Sonant.Tests.Support;

/// <summary>Small lattices, and the enumeration of their paths.</summary>
internal static class TestLattices
{
    public static readonly string[] Words = ["a", "b", "c"];

    public static Lattice Of(LatticeGraph graph) =>
        new(graph, new Annotation("test", graph.Times[^1], [new Tier(Tier.Words, [])]));

    /// <summary>A chain, so that all is connected, with random links over it. Some links are pauses.</summary>
    public static Lattice Random(int seed, int nodes = 8, int extraLinks = 14)
    {
        var random = new Random(seed);
        LatticeLink Link(int from, int to) =>
            new(
                from,
                to,
                random.Next(6) == 0 ? null : Words[random.Next(Words.Length)],
                (-5 * (to - from)) + (3 * random.Normal()),
                -random.NextDouble())
            {
                Pronunciation = -random.NextDouble(),
            };
        IEnumerable<LatticeLink> links = Enumerable.Range(0, nodes - 1).Select(node => Link(node, node + 1)).Concat(
            Enumerable.Range(0, extraLinks).Select(_ => random.Next(nodes - 1)).Select(
                from => Link(from, random.Next(from + 1, Math.Min(nodes, from + 4)))));
        double[] times = [.. Enumerable.Range(0, nodes).Select(node => node / 10.0)];
        return Of(new LatticeGraph(times, [.. links.OrderBy(link => link.From)], new(2, 0.5)));
    }

    public static (int[] Links, string[] Words, double Score, double Posterior)[] Paths(LatticeGraph graph)
    {
        IEnumerable<int[]> From(int node) => node == graph.Times.Length - 1
            ? [[]]
            : graph.Links.Index().Where(link => link.Item.From == node).SelectMany(
                link => From(link.Item.To), (link, rest) => (int[])[link.Index, .. rest]);
        (double weight, double penalty) = graph.Weights;
        double Score(int[] path) => path.Select(link => graph.Links[link])
            .Sum(link => link.Acoustic + (weight * link.Language) + link.Pronunciation - (link.Word is null ? 0 : penalty));

        int[][] paths = [.. From(0)];
        double total = Plain.LogSum(paths.Select(path => Score(path) / weight));
        return
        [
            .. paths.Select(path => (
                path, path.Select(link => graph.Links[link].Word).OfType<string>()
                    .ToArray(), Score(path), Math.Exp((Score(path) / weight) - total))),
        ];
    }

    /// <summary>Each word sequence and its best score, best first.</summary>
    public static (string Text, double Score)[] Sentences(LatticeGraph graph) =>
    [
        .. Paths(graph).GroupBy(
            path => string.Join(' ', path.Words), (text, paths) => (text, Score: Math.Round(paths.Max(path => path.Score), 6)))
            .OrderByDescending(sentence => sentence.Score),
    ];
}
