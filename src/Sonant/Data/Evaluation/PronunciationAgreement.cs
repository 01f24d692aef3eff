using MathNet.Numerics.Statistics;
using Sonant.Annotations;
using Sonant.IO;
using static Sonant.Annotations.AnnotationFields;

namespace Sonant.Evaluation;

/// <summary>How closely automatic scores follow people's ratings.</summary>
/// <param name="Count">The number of words or phones compared.</param>
/// <param name="Correlation">Pearson's correlation; null if either side never varies.</param>
/// <param name="MeanSquaredError">The mean squared difference, on the scale of the ratings.</param>
internal sealed record ScoreAgreement(int Count, double? Correlation, double MeanSquaredError);

/// <summary>How well automatic scores of pronunciation agree with people's ratings.</summary>
/// <param name="Words">The agreement on words, whose scale is from 0 to 10.</param>
/// <param name="Phones">The agreement on phones, whose scale is from 0 to 2; null if no phone is rated.</param>
/// <param name="DetectionErrorRate">The percentage of words that are wrongly accepted or rejected at the threshold.</param>
/// <param name="MispronouncedRate">The percentage of words rated below 7, which is the error of accepting every word.</param>
/// <param name="DetCurve">
/// The detection-error trade-off: a miss is a correct word that is rejected, and a false alarm is a mispronounced word that is
/// accepted. The curve is empty unless there are words of both kinds.
/// </param>
/// <param name="UnscoredWordCount">
/// The number of rated words that lack a word score, or a score for each rated phone. A missing score counts as perfect.
/// </param>
internal sealed record PronunciationAgreement(
    ScoreAgreement Words,
    ScoreAgreement? Phones,
    double DetectionErrorRate,
    double MispronouncedRate,
    IReadOnlyList<DetPoint> DetCurve,
    int UnscoredWordCount)
{
    /// <summary>A word that is rated below this is mispronounced.</summary>
    public const double MinCorrectRating = 7;

    /// <summary>The equal error rate of <see cref="DetCurve"/> in percent, or null if there is no curve.</summary>
    public double? EqualErrorRate => DetCurve.Count > 0 ? DetectionMetrics.EqualErrorRate(DetCurve) : null;

    /// <summary>Compares the rated words of the reference with their scores. A score of at least the threshold accepts.</summary>
    /// <exception cref="InputException">The two sides share no word, or have different words at the same position.</exception>
    internal static PronunciationAgreement Compute(
        IEnumerable<RatedWord> reference, IEnumerable<RatedWord> hypothesis, double threshold, ScoringOptions options)
    {
        WordPair[] pairs = PairWords(reference, hypothesis);
        CheckSameWords(pairs, options);

        (double Rated, double Scored)[] words = [.. pairs.Select(pair => pair.WordScores)];
        (double Rated, double Scored)[] phones = [.. pairs.SelectMany(pair => pair.PhoneScores)];
        int mispronouncedCount = words.Count(word => word.Rated < MinCorrectRating);
        int wrongDecisionCount = words.Count(word => (word.Rated < MinCorrectRating) != (word.Scored < threshold));
        bool hasBothKinds = mispronouncedCount > 0 && mispronouncedCount < words.Length;
        List<DetPoint> curve = hasBothKinds
            ? DetectionMetrics.DetCurve([.. words.Select(word => (word.Scored, word.Rated >= MinCorrectRating))])
            : [];
        return new PronunciationAgreement(
            Words: MeasureAgreement(words),
            Phones: phones.Length > 0 ? MeasureAgreement(phones) : null,
            DetectionErrorRate: 100.0 * wrongDecisionCount / words.Length,
            MispronouncedRate: 100.0 * mispronouncedCount / words.Length,
            DetCurve: curve,
            UnscoredWordCount: pairs.Count(pair => !pair.IsFullyScored));
    }

    internal static ScoreAgreement MeasureAgreement((double Rated, double Scored)[] pairs)
    {
        double correlation = Correlation.Pearson(pairs.Select(pair => pair.Rated), pairs.Select(pair => pair.Scored));
        double meanSquaredError = pairs.Average(pair => Math.Pow(pair.Rated - pair.Scored, 2));
        return new ScoreAgreement(pairs.Length, double.IsFinite(correlation) ? correlation : null, meanSquaredError);
    }

    private static WordPair[] PairWords(IEnumerable<RatedWord> reference, IEnumerable<RatedWord> hypothesis)
    {
        ILookup<(string, int), RatedWord> scoredByPosition = hypothesis.ToLookup(word => (word.Utterance, word.Index));
        IEnumerable<RatedWord> rated = reference.Where(word => word.Score is not null);
        return [.. rated.Select(word => new WordPair(word, scoredByPosition[(word.Utterance, word.Index)].FirstOrDefault()))];
    }

    private static void CheckSameWords(WordPair[] pairs, ScoringOptions options)
    {
        if (pairs.All(pair => pair.Scored is null))
        {
            string cause = $"none of its words is rated in {options.ReferenceName}";
            throw new InputException(options.HypothesisName, cause, "check the ids");
        }

        foreach ((RatedWord rated, RatedWord? scored) in pairs)
        {
            if (scored is not null && ScoringLabels.Normalize(scored.Word) != ScoringLabels.Normalize(rated.Word))
            {
                string cause = $"word {scored.Index} of {QuoteForMessage(scored.Utterance)} is {QuoteForMessage(scored.Word)}, "
                    + $"not {QuoteForMessage(rated.Word)}";
                throw new InputException(options.HypothesisName, cause, "assess with the ratings as --expected");
            }
        }
    }

    /// <summary>A rated word of the reference, and the hypothesis's word at the same position if it has one.</summary>
    private sealed record WordPair(RatedWord Rated, RatedWord? Scored)
    {
        public bool IsFullyScored => Scored?.Score is not null && (HasScoreForEachPhone || Rated.PhoneScores.Count == 0);

        public (double Rated, double Scored) WordScores => (Rated.Score!.Value, Scored?.Score ?? RatingFile.MaxWordScore);

        public IEnumerable<(double Rated, double Scored)> PhoneScores => HasScoreForEachPhone
            ? Rated.PhoneScores.Zip(Scored!.PhoneScores)
            : Rated.PhoneScores.Select(rating => (rating, (double)RatingFile.MaxPhoneScore));

        private bool HasScoreForEachPhone => Scored?.PhoneScores.Count == Rated.PhoneScores.Count;
    }
}
