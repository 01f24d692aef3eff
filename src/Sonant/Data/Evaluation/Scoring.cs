using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Evaluation;

/// <summary>
/// Measures a hypothesis against a reference. Every measure throws <see cref="InputException"/> if ids are repeated, if no id is
/// on both sides, or if there is nothing to score.
/// </summary>
public static class Scoring
{
    private const double MillisecondsPerSecond = 1000;

    /// <summary>Counts word or phone errors as NIST's sclite does. An utterance may have up to 100,000 tokens.</summary>
    public static ErrorScore Errors(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions? options = null,
        CancellationToken cancellation = default)
    {
        options ??= new ScoringOptions();
        var pairing = UtterancePairing.Create(reference, hypothesis, options);
        CheckLengths(pairing, options);
        UtteranceErrors[] utterances = [.. pairing.Pairs.Select(pair => AlignUtterance(pair, options, cancellation))];
        IEnumerable<AlignedToken> allTokens = utterances.SelectMany(utterance => utterance.Alignment);
        ErrorCounts counts = CountErrors(allTokens);
        if (counts.Tokens == 0)
        {
            throw NothingToScoreError(options);
        }

        return new ErrorScore(counts, utterances, CountConfusions(allTokens), pairing.Coverage);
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
        int segmentCount = 0;
        foreach (UtterancePair pair in pairing.Pairs)
        {
            Interval[] referenceSegments = ScoringLabels.ScoredIntervals(pair.Reference, options);
            Interval[] hypothesisSegments = ScoringLabels.ScoredIntervals(pair.HypothesisOrEmpty, options);
            segmentCount += referenceSegments.Length;
            AddBoundaryOffsets(referenceSegments, hypothesisSegments, offsets, cancellation);
        }

        if (segmentCount == 0)
        {
            throw NothingToScoreError(options);
        }

        if (offsets.Count == 0)
        {
            string cause = $"no label matches one in {options.ReferenceName}";
            throw new InputException(options.HypothesisName, cause, "check the tier, or map the labels");
        }

        return new BoundaryScore(segmentCount, offsets.AsReadOnly(), pairing.Coverage);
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
        long frameCount = counts.Sum(utterance => utterance.Frames);
        if (frameCount == 0)
        {
            throw NothingToScoreError(options);
        }

        return new FrameErrorScore(frameCount, counts.Sum(utterance => utterance.Errors), pairing.Coverage);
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
        IReadOnlyList<RatedWord> reference, IReadOnlyList<RatedWord> hypothesis,
        double threshold = PronunciationAgreement.MinCorrectRating, ScoringOptions? options = null) =>
        PronunciationAgreement.Compute(reference, hypothesis, threshold, options ?? new ScoringOptions());

    internal static InputException NothingToScoreError(ScoringOptions options) =>
        new(options.ReferenceName, "it has no labels to score", "check the tier, and that it holds more than silence");

    private static UtteranceErrors AlignUtterance(UtterancePair pair, ScoringOptions options, CancellationToken cancellation)
    {
        (string[] reference, string[] hypothesis) = ScoringLabels.TokensToCompare(pair, options);

        // A gap's index is out of range, and so gives null.
        AlignedToken ToToken((int Reference, int Hypothesis) step) =>
            new(reference.ElementAtOrDefault(step.Reference), hypothesis.ElementAtOrDefault(step.Hypothesis));

        AlignedToken[] alignment =
            [.. EditAlignment.Align(reference, hypothesis, EditCosts.Sclite, cancellation).Select(ToToken)];
        return new UtteranceErrors(pair.Id, CountErrors(alignment), alignment);
    }

    private static ErrorCounts CountErrors(IEnumerable<AlignedToken> alignment) =>
        alignment.Aggregate(default(ErrorCounts), (counts, token) => token switch
        {
            { Reference: null } => counts with { Insertions = counts.Insertions + 1 },
            { Hypothesis: null } => counts with { Deletions = counts.Deletions + 1 },
            _ when token.Reference == token.Hypothesis => counts with { Correct = counts.Correct + 1 },
            _ => counts with { Substitutions = counts.Substitutions + 1 },
        });

    private static Confusion[] CountConfusions(IEnumerable<AlignedToken> alignment)
    {
        IEnumerable<AlignedToken> substitutions =
            alignment.Where(token => token is (not null, not null) && token.Reference != token.Hypothesis);
        return
        [
            .. substitutions
                .CountBy(token => token)
                .Select(tally => new Confusion(tally.Key.Reference!, tally.Key.Hypothesis!, tally.Value))
                .OrderByDescending(confusion => confusion.Count)
                .ThenBy(confusion => confusion.Reference, StringComparer.Ordinal)
                .ThenBy(confusion => confusion.Hypothesis, StringComparer.Ordinal),
        ];
    }

    // For each pair of aligned segments with the same label, adds how late the hypothesis starts and ends, in milliseconds.
    private static void AddBoundaryOffsets(
        Interval[] reference, Interval[] hypothesis, List<double> offsets, CancellationToken cancellation)
    {
        string[] referenceLabels = Array.ConvertAll(reference, segment => segment.Label);
        string[] hypothesisLabels = Array.ConvertAll(hypothesis, segment => segment.Label);
        foreach ((int i, int j) in EditAlignment.Align(referenceLabels, hypothesisLabels, EditCosts.Levenshtein, cancellation))
        {
            if (i != EditAlignment.GapIndex && j != EditAlignment.GapIndex && referenceLabels[i] == hypothesisLabels[j])
            {
                offsets.Add(MillisecondsPerSecond * (hypothesis[j].Start - reference[i].Start));
                offsets.Add(MillisecondsPerSecond * (hypothesis[j].End - reference[i].End));
            }
        }
    }

    // All lengths are checked before any utterance is aligned, so that a refusal comes quickly.
    private static void CheckLengths(UtterancePairing pairing, ScoringOptions options)
    {
        foreach (UtterancePair pair in pairing.Pairs)
        {
            CheckLength(pair.Id, pair.Reference, options.ReferenceName);
            CheckLength(pair.Id, pair.HypothesisOrEmpty, options.HypothesisName);
        }

        void CheckLength(string id, UtteranceLabels labels, string source)
        {
            int tokenCount = ScoringLabels.TokensOf(labels, options).Length;
            if (tokenCount > EditAlignment.MaxLabels)
            {
                string cause = $"{AnnotationFields.QuoteForMessage(id)} has {tokenCount} labels, "
                    + $"and at most {EditAlignment.MaxLabels} can be aligned";
                throw new InputException(source, cause, "split it into shorter utterances");
            }
        }
    }
}
