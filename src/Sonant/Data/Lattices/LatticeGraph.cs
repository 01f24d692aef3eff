using Sonant.Numerics;

namespace Sonant.Lattices;

internal readonly record struct LinkWeights(double LanguageWeight, double InsertionPenalty);

/// <summary>The graph of a <see cref="Lattice"/>, with the passes that everything else is built on.</summary>
/// <param name="Times">For each node, in topological order.</param>
/// <param name="Links">In order of their first node.</param>
/// <param name="Weights">How a link's scores combine.</param>
internal sealed record LatticeGraph(double[] Times, LatticeLink[] Links, LinkWeights Weights)
{
    public int EndNode => Times.Length - 1;

    /// <summary>
    /// Keeps the links that lie on a path from the first node to the last, and the nodes that they touch. The links must be in
    /// order of their first node. Null if there is no such path.
    /// </summary>
    public static LatticeGraph? CreateConnected(IReadOnlyList<double> times, IReadOnlyList<LatticeLink> links, LinkWeights weights)
    {
        bool[] reached = new bool[times.Count], leadsOn = new bool[times.Count];
        reached[0] = leadsOn[^1] = true;
        for (int i = 0; i < links.Count; i++)
        {
            reached[links[i].To] |= reached[links[i].From];
            leadsOn[links[^(i + 1)].From] |= leadsOn[links[^(i + 1)].To];
        }

        int[] kept = [.. Enumerable.Range(0, times.Count).Where(node => reached[node] && leadsOn[node])];
        var numbers = new int[times.Count];
        for (int i = 0; i < kept.Length; i++)
        {
            numbers[kept[i]] = i;
        }

        LatticeLink[] renumbered =
        [
            .. links.Where(link => reached[link.From] && leadsOn[link.To])
                .Select(link => link with { From = numbers[link.From], To = numbers[link.To] }),
        ];
        return reached[^1] ? new LatticeGraph([.. kept.Select(node => times[node])], renumbered, weights) : null;
    }

    public double ScoreOf(in LatticeLink link) =>
        link.Acoustic + link.Pronunciation
            + (Weights.LanguageWeight * link.Language) - (link.Word is null ? 0 : Weights.InsertionPenalty);

    /// <summary>For each node and one more, the index of the first link that leaves it or a later node.</summary>
    public int[] LinkOffsets()
    {
        var first = new int[Times.Length + 1];
        foreach (LatticeLink link in Links)
        {
            first[link.From + 1]++;
        }

        for (int node = 0; node < Times.Length; node++)
        {
            first[node + 1] += first[node];
        }

        return first;
    }

    /// <summary>For each node, the best score from it to the end.</summary>
    public double[] BestScoresToEnd() => BackwardScores(Math.Max, 1);

    public double[] LinkPosteriors() =>
        Array.ConvertAll(RelativeLinkScores(LogDomain.Add, 1 / Weights.LanguageWeight), log => Math.Min(1, Math.Exp(log)));

    public LatticeGraph PruneByPosterior(double minPosterior)
    {
        (double[] posteriors, double[] shortfalls) = (LinkPosteriors(), RelativeLinkScores(Math.Max, 1));
        return FilterLinks(link => posteriors[link] >= minPosterior || shortfalls[link] > -1e-6);
    }

    /// <summary>Keeps the links of the paths that score within <paramref name="beam"/> of the best.</summary>
    public LatticeGraph PruneByBeam(double beam)
    {
        double[] shortfalls = RelativeLinkScores(Math.Max, 1);
        return FilterLinks(link => shortfalls[link] > -beam - 1e-6);
    }

    /// <summary>The links that are kept must hold a path.</summary>
    public LatticeGraph FilterLinks(Func<int, bool> keep) => CreateConnected(Times, [.. Links.Where((_, index) => keep(index))], Weights)!;

    // For each link, the joined scores of the paths through it, less those of all paths.
    private double[] RelativeLinkScores(Func<double, double, double> combine, double scale)
    {
        double[] backward = BackwardScores(combine, scale), forward = InitialScores(0), through = new double[Links.Length];
        for (int i = 0; i < Links.Length; i++)
        {
            double arriving = forward[Links[i].From] + (scale * ScoreOf(Links[i]));
            forward[Links[i].To] = combine(forward[Links[i].To], arriving);
            through[i] = arriving + backward[Links[i].To] - backward[0];
        }

        return through;
    }

    private double[] BackwardScores(Func<double, double, double> combine, double scale)
    {
        double[] backward = InitialScores(EndNode);
        for (int i = Links.Length - 1; i >= 0; i--)
        {
            backward[Links[i].From] = combine(backward[Links[i].From], (scale * ScoreOf(Links[i])) + backward[Links[i].To]);
        }

        return backward;
    }

    private double[] InitialScores(int originNode)
    {
        var scores = new double[Times.Length];
        Array.Fill(scores, double.NegativeInfinity);
        scores[originNode] = 0;
        return scores;
    }
}
