using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Evaluation;

/// <summary>How well one query's hits rank the utterances.</summary>
/// <param name="Query">Its name in lower case, which is the word or words that are looked for in the reference.</param>
/// <param name="TargetCount">N, the number of utterances that have them.</param>
/// <param name="PrecisionAtN">The percentage of the best N utterances that have them.</param>
/// <param name="EqualErrorRate">The percentage of misses where it is nearest to that of false alarms.</param>
internal sealed record QueryScore(string Query, int TargetCount, double PrecisionAtN, double EqualErrorRate);

/// <summary>How well a search ranks the utterances, each by its best hit.</summary>
/// <param name="Queries">Those that some utterances have, and others lack.</param>
/// <param name="Warnings">Name the other queries, and utterances that the reference lacks.</param>
internal sealed record SearchScore(IReadOnlyList<QueryScore> Queries, IReadOnlyList<Problem> Warnings)
{
    /// <summary>The mean over the queries.</summary>
    public double PrecisionAtN => Queries.Average(query => query.PrecisionAtN);

    /// <summary>The mean over the queries.</summary>
    public double EqualErrorRate => Queries.Average(query => query.EqualErrorRate);

    internal static SearchScore Compute(IReadOnlyList<Annotation> reference, IReadOnlyList<SearchHit> hits, ScoringOptions options)
    {
        // The hits stand in for a hypothesis, so that ids pair as in every other measure.
        Tier[] words = [new Tier(options.Tier ?? Tier.Words, [])];
        Annotation[] searched = [.. hits.DistinctBy(hit => hit.Utterance).Select(hit => new Annotation(hit.Utterance, 0, words))];
        var pairing = UtterancePairing.Create(reference, searched, options);
        string[] spoken = [.. pairing.Pairs.Select(pair => ToPaddedPhrase(ScoringLabels.TokensOf(pair.Reference, options)))];
        (List<QueryScore> scores, List<string> unscored) = ([], []);
        foreach (IGrouping<string, SearchHit> query in hits.GroupBy(hit => ScoringLabels.Normalize(hit.Query)))
        {
            ILookup<string?, double> found = query.ToLookup(hit => (string?)hit.Utterance, hit => hit.Score);
            string phrase = ToPaddedPhrase(AnnotationFields.SplitWords(query.Key));
            (double Score, bool IsTarget)[] trials =
            [
                .. pairing.Pairs.Select((pair, i) => (
                    found[pair.HypothesisId].DefaultIfEmpty(double.NegativeInfinity).Max(),
                    spoken[i].Contains(phrase, StringComparison.Ordinal))),
            ];
            if (trials.Count(trial => trial.IsTarget) is > 0 and var count && count < trials.Length)
            {
                double equalErrorRate = DetectionMetrics.EqualErrorRate(DetectionMetrics.DetCurve(trials));
                scores.Add(new QueryScore(query.Key, count, DetectionMetrics.PrecisionAt(count, trials), equalErrorRate));
            }
            else
            {
                unscored.Add(query.Key);
            }
        }

        string names = string.Join(", ", unscored.Take(5).Select(AnnotationFields.QuoteForMessage));
        var problem = new Problem(
            options.ReferenceName,
            $"none or all of its utterances have the queries {names}, left unscored",
            "name each query by its words as the reference spells them");
        IEnumerable<Problem> extra = pairing.Coverage.Warnings.Skip(pairing.Coverage.Missing.Count > 0 ? 1 : 0);
        return scores.Count > 0
            ? new SearchScore(scores, unscored.Count > 0 ? [.. extra, problem with { IsWarning = true }] : [.. extra])
            : throw new InputException(problem);
    }

    private static string ToPaddedPhrase(string[] words) => $" {string.Join(' ', words)} ";
}
