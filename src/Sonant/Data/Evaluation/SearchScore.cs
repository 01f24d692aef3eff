using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Evaluation;

/// <summary>How well one query's hits rank the utterances.</summary>
/// <param name="Query">The query's name in lower case, which is the word or phrase that is looked for in the reference.</param>
/// <param name="TargetCount">N, the number of utterances that contain the query.</param>
/// <param name="PrecisionAtN">P@N: the percentage of the N best-scoring utterances that contain the query.</param>
/// <param name="EqualErrorRate">The error rate in percent at the threshold where misses and false alarms are nearest.</param>
internal sealed record QueryScore(string Query, int TargetCount, double PrecisionAtN, double EqualErrorRate);

/// <summary>How well a spoken-term search ranks the utterances, each by its best hit.</summary>
/// <param name="Queries">The queries that could be scored, because some utterances contain them and others do not.</param>
/// <param name="Warnings">Warnings that name the other queries, and any utterances that the reference lacks.</param>
internal sealed record SearchScore(IReadOnlyList<QueryScore> Queries, IReadOnlyList<Problem> Warnings)
{
    private const int MaxQueriesInMessage = 5;

    /// <summary>The mean P@N of the queries, in percent.</summary>
    public double PrecisionAtN => Queries.Average(query => query.PrecisionAtN);

    /// <summary>The mean equal error rate of the queries, in percent.</summary>
    public double EqualErrorRate => Queries.Average(query => query.EqualErrorRate);

    /// <exception cref="InputException">The ids do not match the reference's, or no query can be scored.</exception>
    internal static SearchScore Compute(
        IReadOnlyList<Annotation> reference, IReadOnlyList<SearchHit> hits, ScoringOptions options)
    {
        var pairing = UtterancePairing.Create(reference, AsEmptyHypothesis(hits, options), options);
        string[] transcripts = [.. pairing.Pairs.Select(pair => ToPaddedPhrase(ScoringLabels.TokensOf(pair.Reference, options)))];
        List<QueryScore> scores = [];
        List<string> unscoredQueries = [];
        foreach (IGrouping<string, SearchHit> queryHits in hits.GroupBy(hit => ScoringLabels.Normalize(hit.Query)))
        {
            if (ScoreQuery(queryHits.Key, queryHits, pairing, transcripts) is { } score)
            {
                scores.Add(score);
            }
            else
            {
                unscoredQueries.Add(queryHits.Key);
            }
        }

        if (scores.Count == 0)
        {
            throw new InputException(UnscoredQueriesProblem(unscoredQueries, options));
        }

        // An utterance without hits is normal in a search, so only the ids that the reference lacks get a warning.
        List<Problem> warnings = [];
        if (pairing.Coverage.Extra.Count > 0)
        {
            warnings.Add(UtterancePairing.ExtraIdsWarning(pairing.Coverage.Extra, options));
        }

        if (unscoredQueries.Count > 0)
        {
            warnings.Add(UnscoredQueriesProblem(unscoredQueries, options) with { IsWarning = true });
        }

        return new SearchScore(scores, warnings);
    }

    // The utterances that have hits stand in for a hypothesis, so that their ids are paired as in every other measure.
    private static Annotation[] AsEmptyHypothesis(IReadOnlyList<SearchHit> hits, ScoringOptions options)
    {
        Tier[] tiers = [new Tier(options.Tier ?? Tier.Words, [])];
        return [.. hits.Select(hit => hit.Utterance).Distinct().Select(id => new Annotation(id, 0, tiers))];
    }

    // Each utterance is a trial, and one with no hit ranks last. Gives null if none or all of the utterances contain the query.
    private static QueryScore? ScoreQuery(
        string query, IEnumerable<SearchHit> hits, UtterancePairing pairing, string[] transcripts)
    {
        ILookup<string?, double> scoresByUtterance = hits.ToLookup(hit => (string?)hit.Utterance, hit => hit.Score);
        string phrase = ToPaddedPhrase(AnnotationFields.SplitWords(query));
        var trials = new (double Score, bool IsTarget)[transcripts.Length];
        for (int i = 0; i < trials.Length; i++)
        {
            double bestScore = scoresByUtterance[pairing.Pairs[i].HypothesisId].DefaultIfEmpty(double.NegativeInfinity).Max();
            trials[i] = (bestScore, transcripts[i].Contains(phrase, StringComparison.Ordinal));
        }

        int targetCount = trials.Count(trial => trial.IsTarget);
        if (targetCount == 0 || targetCount == trials.Length)
        {
            return null;
        }

        double equalErrorRate = DetectionMetrics.EqualErrorRate(DetectionMetrics.DetCurve(trials));
        return new QueryScore(query, targetCount, DetectionMetrics.PrecisionAt(targetCount, trials), equalErrorRate);
    }

    // With a space at each end, one phrase contains another only as whole words.
    private static string ToPaddedPhrase(string[] words) => $" {string.Join(' ', words)} ";

    private static Problem UnscoredQueriesProblem(List<string> queries, ScoringOptions options)
    {
        string names = string.Join(", ", queries.Take(MaxQueriesInMessage).Select(AnnotationFields.QuoteForMessage));
        return new Problem(
            options.ReferenceName,
            $"none or all of its utterances have the queries {names}, left unscored",
            "name each query by its words as the reference spells them");
    }
}
