using Sonant.Annotations;
using Sonant.IO;
using Sonant.Lattices;

namespace Sonant.Evaluation;

/// <summary>How good the best paths of lattices could be, and how large the lattices are.</summary>
/// <param name="ErrorCount">The substitutions, deletions and insertions of the paths nearest to the reference.</param>
/// <param name="TokenCount">The words or phones of the reference.</param>
/// <param name="LinkCount">The links that have a word or phone.</param>
/// <param name="Coverage">Which utterances were scored. One without a lattice counts as all wrong.</param>
internal sealed record OracleScore(int ErrorCount, int TokenCount, long LinkCount, Coverage Coverage)
{
    /// <summary>In percent.</summary>
    public double ErrorRate => 100.0 * ErrorCount / TokenCount;

    /// <summary>Links for each token of the reference.</summary>
    public double Density => (double)LinkCount / TokenCount;

    /// <summary>Compares labels as <see cref="Scoring.Errors"/> does, except that the lattices' are not mapped.</summary>
    /// <exception cref="InputException">Ids are repeated or do not match, or the reference has no labels.</exception>
    public static OracleScore Compute(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Lattice> lattices, ScoringOptions? options = null)
    {
        options ??= new ScoringOptions();
        var pairing = UtterancePairing.Create(reference, [.. lattices.Select(lattice => lattice.BestPath())], options);
        Dictionary<string, Lattice> byId = lattices.ToDictionary(lattice => lattice.Id);
        (int errors, int tokens, long links) = (0, 0, 0);
        foreach (UtterancePair pair in pairing.Pairs)
        {
            string[] words = ScoringLabels.TokensOf(pair.Reference, options);
            LatticeGraph? graph = pair.HypothesisId is { } id ? NormalizeLabels(byId[id].Graph) : null;
            errors += graph is null ? words.Length : LatticeOracle.MinEditDistance(graph, words);
            (tokens, links) = (tokens + words.Length, links + (graph?.Links.Count(link => link.Word is not null) ?? 0));
        }

        return tokens > 0 ? new OracleScore(errors, tokens, links, pairing.Coverage) : throw Scoring.NothingToScoreError(options);
    }

    private static LatticeGraph NormalizeLabels(LatticeGraph graph)
    {
        static string? Folded(string? word) => word is null || ScoringLabels.IsSilence(ScoringLabels.Normalize(word)) ? null : ScoringLabels.Normalize(word);
        return graph with { Links = Array.ConvertAll(graph.Links, link => link with { Word = Folded(link.Word) }) };
    }
}
