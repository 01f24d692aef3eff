using Sonant.Numerics;

namespace Sonant.Lattices;

/// <summary>
/// The nodes and links of a <see cref="Lattice"/>, with forward-backward and pruning. Nodes are numbered in topological order,
/// from the start node 0 to <see cref="EndNode"/>. Scores are natural logarithms, and higher is better.
/// </summary>
/// <param name="Times">The time of each node, in seconds.</param>
/// <param name="Links">The links, sorted by the node that they leave.</param>
/// <param name="Weights">The weights that combine a link's scores.</param>
internal sealed record LatticeGraph(double[] Times, LatticeLink[] Links, LinkWeights Weights)
{
    // Pruning allows this much rounding error in a score, so that it never removes a link of the best path.
    private const double ScoreTolerance = 1e-6;

    public int EndNode => Times.Length - 1;

    /// <summary>
    /// Builds a graph from only those nodes and links that lie on a path from the first node to the last, as OpenFst's Connect
    /// does. The links must be sorted by the node that they leave. Returns null if there is no such path.
    /// </summary>
    public static LatticeGraph? CreateConnected(
        IReadOnlyList<double> times, IReadOnlyList<LatticeLink> links, LinkWeights weights)
    {
        var isReachable = new bool[times.Count];
        isReachable[0] = true;
        for (int i = 0; i < links.Count; i++)
        {
            isReachable[links[i].To] |= isReachable[links[i].From];
        }

        if (!isReachable[^1])
        {
            return null;
        }

        var reachesEnd = new bool[times.Count];
        reachesEnd[^1] = true;
        for (int i = links.Count - 1; i >= 0; i--)
        {
            reachesEnd[links[i].From] |= reachesEnd[links[i].To];
        }

        int[] keptNodes = [.. Enumerable.Range(0, times.Count).Where(node => isReachable[node] && reachesEnd[node])];
        var newNumbers = new int[times.Count];
        for (int i = 0; i < keptNodes.Length; i++)
        {
            newNumbers[keptNodes[i]] = i;
        }

        LatticeLink[] keptLinks =
        [
            .. links.Where(link => isReachable[link.From] && reachesEnd[link.To])
                .Select(link => link with { From = newNumbers[link.From], To = newNumbers[link.To] }),
        ];
        return new LatticeGraph([.. keptNodes.Select(node => times[node])], keptLinks, weights);
    }

    /// <summary>The link's total score under the graph's <see cref="Weights"/>.</summary>
    public double ScoreOf(in LatticeLink link)
    {
        double penalty = link.Word is null ? 0 : Weights.InsertionPenalty;
        return link.Acoustic + link.Pronunciation + (Weights.LanguageWeight * link.Language) - penalty;
    }

    /// <summary>Returns offsets into <see cref="Links"/>: those from offsets[n] up to offsets[n + 1] leave node n.</summary>
    public int[] LinkOffsets()
    {
        var offsets = new int[Times.Length + 1];
        foreach (LatticeLink link in Links)
        {
            offsets[link.From + 1]++;
        }

        for (int node = 0; node < Times.Length; node++)
        {
            offsets[node + 1] += offsets[node];
        }

        return offsets;
    }

    /// <summary>Returns the score of the best path from each node to the end.</summary>
    public double[] BestScoresToEnd() => BackwardScores(Math.Max, scale: 1);

    /// <summary>Returns each link's posterior probability, with all scores divided by the language weight.</summary>
    public double[] LinkPosteriors()
    {
        double[] logPosteriors = RelativeLinkScores(LogDomain.Add, scale: 1 / Weights.LanguageWeight);
        return Array.ConvertAll(logPosteriors, logPosterior => Math.Min(1, Math.Exp(logPosterior)));
    }

    /// <summary>Keeps the links with at least this posterior, and those of the best path.</summary>
    public LatticeGraph PruneByPosterior(double minPosterior)
    {
        double[] posteriors = LinkPosteriors();
        double[] relativeToBest = RelativeLinkScores(Math.Max, scale: 1);
        return FilterLinks(link => posteriors[link] >= minPosterior || relativeToBest[link] > -ScoreTolerance);
    }

    /// <summary>Keeps the links of the paths that score within <paramref name="beam"/> of the best.</summary>
    public LatticeGraph PruneByBeam(double beam)
    {
        double[] relativeToBest = RelativeLinkScores(Math.Max, scale: 1);
        return FilterLinks(link => relativeToBest[link] > -beam - ScoreTolerance);
    }

    /// <summary>Keeps the links whose index passes the test, less any dead ends. They must include a complete path.</summary>
    public LatticeGraph FilterLinks(Func<int, bool> keep) =>
        CreateConnected(Times, [.. Links.Where((_, index) => keep(index))], Weights)!;

    // Forward-backward. Returns, for each link, the combined score of the paths through it minus that of all paths. Combining
    // by log-add makes this the log posterior; combining by maximum, the link's best path relative to the best path of all.
    private double[] RelativeLinkScores(Func<double, double, double> combine, double scale)
    {
        double[] backward = BackwardScores(combine, scale);
        double[] forward = InitialScores(originNode: 0);
        var relativeScores = new double[Links.Length];
        for (int i = 0; i < Links.Length; i++)
        {
            ref readonly LatticeLink link = ref Links[i];
            double scoreAfterLink = forward[link.From] + (scale * ScoreOf(link));
            forward[link.To] = combine(forward[link.To], scoreAfterLink);
            relativeScores[i] = scoreAfterLink + backward[link.To] - backward[0];
        }

        return relativeScores;
    }

    private double[] BackwardScores(Func<double, double, double> combine, double scale)
    {
        double[] backward = InitialScores(EndNode);
        for (int i = Links.Length - 1; i >= 0; i--)
        {
            ref readonly LatticeLink link = ref Links[i];
            backward[link.From] = combine(backward[link.From], (scale * ScoreOf(link)) + backward[link.To]);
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
