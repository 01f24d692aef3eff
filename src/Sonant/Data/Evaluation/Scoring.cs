using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Evaluation;

/// <summary>
/// Measures a hypothesis against a reference. Every measure throws <see cref="InputException"/> if ids are repeated, if no id is
/// on both sides, or if there is nothing to score.
/// </summary>
public static class Scoring
{
    /// <summary>Counts word or phone errors as NIST's sclite does. An utterance may have up to 100,000 tokens.</summary>
    public static ErrorScore Errors(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions? options = null,
        CancellationToken cancellation = default)
    {
        options ??= new ScoringOptions();
        var pairing = UtterancePairing.Create(reference, hypothesis, options);
        CheckLengths(pairing, options);
        UtteranceErrors[] utterances = [.. pairing.Pairs.Select(pair => AlignUtterance(pair, options, cancellation))];
        IEnumerable<AlignedToken> all = utterances.SelectMany(utterance => utterance.Alignment);
        ErrorCounts counts = CountErrors(all);
        Confusion[] confusions =
        [
            .. all.Where(token => token is (not null, not null) && token.Reference != token.Hypothesis).CountBy(token => token)
                .Select(each => new Confusion(each.Key.Reference!, each.Key.Hypothesis!, each.Value))
                .OrderByDescending(each => each.Count)
                .ThenBy(each => each.Reference, StringComparer.Ordinal).ThenBy(each => each.Hypothesis, StringComparer.Ordinal),
        ];
        return counts.Tokens > 0
            ? new ErrorScore(counts, utterances, confusions, pairing.Coverage)
            : throw NothingToScoreError(options);
    }

    /// <summary>
    /// Compares the labels of 10 ms frames. Frames where the reference is silent are scored only with
    /// <see cref="ScoringOptions.KeepSilence"/>, and those whose label the map deletes never are.
    /// </summary>
    internal static FrameErrorScore FrameErrors(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions? options = null)
    {
        options ??= new ScoringOptions();
        var pairing = UtterancePairing.Create(reference, hypothesis, options);
        pairing.RequireTimes(options);
        (long Frames, long Errors)[] counts = [.. pairing.Pairs.Select(pair => FrameCounter.CountFrameErrors(pair, options))];
        var score = new FrameErrorScore(counts.Sum(each => each.Frames), counts.Sum(each => each.Errors), pairing.Coverage);
        return score.FrameCount > 0 ? score : throw NothingToScoreError(options);
    }

    /// <summary>Aligns the labels by least edit distance, and measures the times of the segments that match.</summary>
    public static BoundaryScore Boundaries(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions? options = null,
        CancellationToken cancellation = default)
    {
        options ??= new ScoringOptions();
        var pairing = UtterancePairing.Create(reference, hypothesis, options);
        pairing.RequireTimes(options);
        CheckLengths(pairing, options);
        var offsets = new List<double>();
        int segments = 0;
        foreach (UtterancePair pair in pairing.Pairs)
        {
            Interval[] left = ScoringLabels.ScoredIntervals(pair.Reference, options);
            Interval[] right = ScoringLabels.ScoredIntervals(pair.Hypothesis ?? UtteranceLabels.Empty, options);
            segments += left.Length;
            foreach ((int i, int j) in EditAlignment.Align(LabelsOf(left), LabelsOf(right), EditCosts.Levenshtein, cancellation))
            {
                if (i != EditAlignment.GapIndex && j != EditAlignment.GapIndex && left[i].Label == right[j].Label)
                {
                    offsets.AddRange(1000 * (right[j].Start - left[i].Start), 1000 * (right[j].End - left[i].End));
                }
            }
        }

        return segments == 0 ? throw NothingToScoreError(options)
            : offsets.Count > 0 ? new BoundaryScore(segments, offsets.AsReadOnly(), pairing.Coverage)
            : throw new InputException(
                options.HypothesisName, $"no label matches one in {options.ReferenceName}", "check the tier, or map the labels");

        static string[] LabelsOf(Interval[] intervals) => Array.ConvertAll(intervals, interval => interval.Label);
    }

    /// <summary>
    /// Compares discovered units with phones, by their boundaries and by their labels in each 10 ms frame. The options fold only
    /// the reference's labels.
    /// </summary>
    internal static UnitDiscoveryScore DiscoveredUnits(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions? options = null)
    {
        options ??= new ScoringOptions();
        var pairing = UtterancePairing.Create(reference, hypothesis, options);
        pairing.RequireTimes(options);
        return UnitDiscoveryScore.Compute(pairing, options);
    }

    /// <summary>Measures how well each query's hits find the utterances whose words include the query's name.</summary>
    internal static SearchScore Search(
        IReadOnlyList<Annotation> reference, IReadOnlyList<SearchHit> hits, ScoringOptions? options = null) =>
        SearchScore.Compute(reference, hits, options ?? new ScoringOptions());

    /// <summary>
    /// Compares scores of pronunciation with ratings, word by word. A word is accepted if its score is at least the threshold.
    /// </summary>
    internal static PronunciationAgreement Pronunciation(
        IReadOnlyList<RatedWord> reference, IReadOnlyList<RatedWord> hypothesis, double threshold = PronunciationAgreement.MinCorrectRating,
        ScoringOptions? options = null) =>
        PronunciationAgreement.Compute(reference, hypothesis, threshold, options ?? new ScoringOptions());

    private static UtteranceErrors AlignUtterance(UtterancePair pair, ScoringOptions options, CancellationToken cancellation)
    {
        string[] left = ScoringLabels.TokensOf(pair.Reference, options), right = ScoringLabels.TokensOf(pair.Hypothesis ?? UtteranceLabels.Empty, options);
        AlignedToken[] alignment =
        [
            .. EditAlignment.Align(left, right, EditCosts.Sclite, cancellation).Select(step =>
                new AlignedToken(left.ElementAtOrDefault(step.Reference), right.ElementAtOrDefault(step.Hypothesis))),
        ];
        return new UtteranceErrors(pair.Id, CountErrors(alignment), alignment);
    }

    private static ErrorCounts CountErrors(IEnumerable<AlignedToken> alignment) =>
        alignment.Aggregate(default(ErrorCounts), (counts, token) => token switch
        {
            (null, _) => counts with { Insertions = counts.Insertions + 1 },
            (_, null) => counts with { Deletions = counts.Deletions + 1 },
            _ when token.Reference == token.Hypothesis => counts with { Correct = counts.Correct + 1 },
            _ => counts with { Substitutions = counts.Substitutions + 1 },
        });

    // Before any utterance is aligned, so that the refusal is quick.
    private static void CheckLengths(UtterancePairing pairing, ScoringOptions options)
    {
        foreach (UtterancePair pair in pairing.Pairs)
        {
            Check(pair.Id, pair.Reference, options.ReferenceName);
            Check(pair.Id, pair.Hypothesis ?? UtteranceLabels.Empty, options.HypothesisName);
        }

        void Check(string id, UtteranceLabels track, string source)
        {
            if (ScoringLabels.TokensOf(track, options).Length is > EditAlignment.MaxLabels and var count)
            {
                string cause = $"{AnnotationFields.QuoteForMessage(id)} has {count} labels, and at most {EditAlignment.MaxLabels} can be aligned";
                throw new InputException(source, cause, "split it into shorter utterances");
            }
        }
    }

    internal static InputException NothingToScoreError(ScoringOptions options) =>
        new(options.ReferenceName, "it has no labels to score", "check the tier, and that it holds more than silence");
}
