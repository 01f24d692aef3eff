using Sonant.Annotations;
using Sonant.IO;
using Sonant.Lattices;

namespace Sonant.Evaluation;

/// <summary>The density of lattices, and their oracle error rate: that of the paths nearest to the reference.</summary>
/// <param name="ErrorCount">The substitutions, deletions and insertions of the paths nearest to the reference.</param>
/// <param name="TokenCount">The number of words or phones in the reference.</param>
/// <param name="LinkCount">The number of links that have a word or phone.</param>
/// <param name="Coverage">Which utterances were scored. An utterance without a lattice counts as all wrong.</param>
internal sealed record OracleScore(int ErrorCount, int TokenCount, long LinkCount, Coverage Coverage)
{
    /// <summary>The oracle errors as a percentage of the reference's tokens.</summary>
    public double ErrorRate => 100.0 * ErrorCount / TokenCount;

    /// <summary>The number of links for each token of the reference.</summary>
    public double Density => (double)LinkCount / TokenCount;

    /// <summary>Compares labels as <see cref="Scoring.Errors"/> does, except that the lattices' are not mapped.</summary>
    /// <exception cref="InputException">Ids are repeated or do not match, or the reference has no labels.</exception>
    public static OracleScore Compute(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Lattice> lattices, ScoringOptions? options = null)
    {
        options ??= new ScoringOptions();
        var pairing = UtterancePairing.Create(reference, [.. lattices.Select(lattice => lattice.BestPath())], options);
        Dictionary<string, Lattice> latticeById = lattices.ToDictionary(lattice => lattice.Id);
        int errorCount = 0;
        int tokenCount = 0;
        long linkCount = 0;
        foreach (UtterancePair pair in pairing.Pairs)
        {
            string[] referenceTokens = ScoringLabels.TokensOf(pair.Reference, options);
            tokenCount += referenceTokens.Length;
            if (pair.HypothesisId is null)
            {
                errorCount += referenceTokens.Length;
                continue;
            }

            LatticeGraph graph = NormalizeLabels(latticeById[pair.HypothesisId].Graph);
            errorCount += LatticeOracle.MinEditDistance(graph, referenceTokens);
            linkCount += graph.Links.Count(link => link.Word is not null);
        }

        if (tokenCount == 0)
        {
            throw Scoring.NothingToScoreError(options);
        }

        return new OracleScore(errorCount, tokenCount, linkCount, pairing.Coverage);
    }

    private static LatticeGraph NormalizeLabels(LatticeGraph graph) =>
        graph with { Links = Array.ConvertAll(graph.Links, link => link with { Word = NormalizeWord(link.Word) }) };

    // A link with silence becomes a link with no word.
    private static string? NormalizeWord(string? word)
    {
        if (word is null)
        {
            return null;
        }

        string normalized = ScoringLabels.Normalize(word);
        return ScoringLabels.IsSilence(normalized) ? null : normalized;
    }
}
