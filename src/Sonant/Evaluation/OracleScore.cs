using Sonant.Annotations;
using Sonant.IO;
using Sonant.Lattices;

namespace Sonant.Evaluation;

/// <summary>How good the best paths of lattices could be, and how large the lattices are.</summary>
/// <param name="Errors">The substitutions, deletions and insertions of the paths nearest to the reference.</param>
/// <param name="Tokens">The words or phones of the reference.</param>
/// <param name="Links">The links that have a word or phone.</param>
/// <param name="Coverage">Which utterances were scored. One without a lattice counts as all wrong.</param>
internal sealed record OracleScore(int Errors, int Tokens, long Links, Coverage Coverage)
{
    /// <summary>In percent.</summary>
    public double ErrorRate => 100.0 * Errors / Tokens;

    /// <summary>Links for each token of the reference.</summary>
    public double Density => (double)Links / Tokens;

    /// <summary>Compares labels as <see cref="Scoring.Errors"/> does, except that the lattices' are not mapped.</summary>
    /// <exception cref="InputException">Ids are repeated or do not match, or the reference has no labels.</exception>
    public static OracleScore Of(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Lattice> lattices, ScoringOptions? options = null)
    {
        options ??= new ScoringOptions();
        var pairing = Pairing.Of(reference, [.. lattices.Select(lattice => lattice.BestPath())], options);
        Dictionary<string, Lattice> byId = lattices.ToDictionary(lattice => lattice.Id);
        (int errors, int tokens, long links) = (0, 0, 0);
        foreach (Pair pair in pairing.Pairs)
        {
            string[] words = Labels.Tokens(pair.Reference, options);
            LinkGraph? graph = pair.HypothesisId is { } id ? Comparable(byId[id].Graph) : null;
            errors += graph is null ? words.Length : Oracle.Errors(graph, words);
            (tokens, links) = (tokens + words.Length, links + (graph?.Links.Count(link => link.Word is not null) ?? 0));
        }

        return tokens > 0 ? new OracleScore(errors, tokens, links, pairing.Coverage) : throw Scoring.NothingToScore(options);
    }

    private static LinkGraph Comparable(LinkGraph graph)
    {
        static string? Folded(string? word) => word is null || Labels.IsSilence(Labels.Plain(word)) ? null : Labels.Plain(word);
        return graph with { Links = Array.ConvertAll(graph.Links, link => link with { Word = Folded(link.Word) }) };
    }
}
