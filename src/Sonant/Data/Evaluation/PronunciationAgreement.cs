using MathNet.Numerics.Statistics;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Evaluation;

/// <summary>How well scores follow ratings. A correlation is null if either side never varies.</summary>
internal sealed record ScoreAgreement(int Count, double? Correlation, double MeanSquaredError);

/// <summary>How well scores of pronunciation agree with ratings. Rates are percentages.</summary>
/// <param name="Words">On the scale from 0 to 10.</param>
/// <param name="Phones">On the scale from 0 to 2; null if the ratings have none.</param>
/// <param name="DetectionErrorRate">The share of words that are wrongly accepted or rejected at the threshold.</param>
/// <param name="MispronouncedRate">The share of words that are rated below 7, which is the error of accepting everything.</param>
/// <param name="DetCurve">
/// The detection-error trade-off: a miss is a right word that is rejected, and a false alarm a wrong one that is accepted. It is
/// empty unless there are words of both kinds.
/// </param>
/// <param name="UnscoredWordCount">The rated words that lack a score, or one for each phone. What is lacking counts as perfect.</param>
internal sealed record PronunciationAgreement(
    ScoreAgreement Words, ScoreAgreement? Phones, double DetectionErrorRate, double MispronouncedRate, IReadOnlyList<DetPoint> DetCurve,
    int UnscoredWordCount)
{
    /// <summary>A word that is rated below this is mispronounced.</summary>
    public const double MinCorrectRating = 7;

    /// <summary>The least that the larger of the curve's two rates can be.</summary>
    public double? EqualErrorRate => DetCurve.Count > 0 ? DetectionMetrics.EqualErrorRate(DetCurve) : null;

    internal static PronunciationAgreement Compute(
        IEnumerable<RatedWord> reference, IEnumerable<RatedWord> hypothesis, double threshold, ScoringOptions options)
    {
        ILookup<(string, int), RatedWord> scored = hypothesis.ToLookup(word => (word.Utterance, word.Index));
        (RatedWord Rated, RatedWord? Scored)[] pairs =
        [
            .. reference.Where(word => word.Score is not null)
                .Select(word => (word, scored[(word.Utterance, word.Index)].FirstOrDefault())),
        ];
        if (pairs.All(pair => pair.Scored is null))
        {
            throw new InputException(
                options.HypothesisName, $"none of its words is rated in {options.ReferenceName}", "check the ids");
        }

        if (pairs.FirstOrDefault(pair => ScoringLabels.Normalize((pair.Scored ?? pair.Rated).Word) != ScoringLabels.Normalize(pair.Rated.Word))
            is ({ } right, { } other))
        {
            string cause = $"word {other.Index} of {AnnotationFields.QuoteForMessage(other.Utterance)} is {AnnotationFields.QuoteForMessage(other.Word)}, "
                + $"not {AnnotationFields.QuoteForMessage(right.Word)}";
            throw new InputException(options.HypothesisName, cause, "assess with the ratings as --expected");
        }

        static bool HasPhones((RatedWord Rated, RatedWord? Scored) pair) =>
            pair.Scored?.PhoneScores.Count == pair.Rated.PhoneScores.Count;
        (double Rated, double Scored)[] words = [.. pairs.Select(pair => (pair.Rated.Score!.Value, pair.Scored?.Score ?? 10))];
        (double, double)[] phones =
            [.. pairs.SelectMany(pair =>
                pair.Rated.PhoneScores.Select((rating, i) => (rating, HasPhones(pair) ? pair.Scored!.PhoneScores[i] : 2)))];
        int wrong = words.Count(word => word.Rated < MinCorrectRating);
        List<DetPoint> curve = wrong > 0 && wrong < words.Length
            ? DetectionMetrics.DetCurve([.. words.Select(word => (word.Scored, word.Rated >= MinCorrectRating))])
            : [];
        return new PronunciationAgreement(
            MeasureAgreement(words),
            phones.Length > 0 ? MeasureAgreement(phones) : null,
            words.Average(word => (word.Rated < MinCorrectRating) == (word.Scored < threshold) ? 0 : 100),
            100.0 * wrong / words.Length,
            curve,
            pairs.Count(pair => pair.Scored?.Score is null || !(HasPhones(pair) || pair.Rated.PhoneScores.Count == 0)));
    }

    internal static ScoreAgreement MeasureAgreement((double Rated, double Scored)[] pairs)
    {
        double correlation = Correlation.Pearson(pairs.Select(pair => pair.Rated), pairs.Select(pair => pair.Scored));
        double error = pairs.Average(pair => Math.Pow(pair.Rated - pair.Scored, 2));
        return new ScoreAgreement(pairs.Length, double.IsFinite(correlation) ? correlation : null, error);
    }
}
