using Sonant.Annotations;
using Sonant.Evaluation;

namespace Sonant.Reports;

/// <summary>A substitution, an insertion or a deletion, with its time in the hypothesis.</summary>
/// <param name="Labels">The reference label and the hypothesis label. One is null in an insertion or a deletion.</param>
/// <param name="Location">
/// The times of the hypothesis token, labelled with the correction: the reference label for a substitution,
/// <see cref="EmptyLabel"/> for an insertion, and "+" and the reference label for a deletion. A deletion has zero length, and
/// lies at the end of the previous token.
/// </param>
internal readonly record struct TimedError(AlignedToken Labels, Interval Location)
{
    /// <summary>The symbol that a report prints for the absence of a label.</summary>
    public const string EmptyLabel = "∅";

    /// <summary>
    /// Finds the times of the errors in <paramref name="score"/>, and returns them by the hypothesis's utterance id. The other
    /// arguments must be those from which the score was computed.
    /// </summary>
    public static Dictionary<string, TimedError[]> LocateAll(
        ErrorScore score, IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions options)
    {
        Dictionary<string, TimedError[]> errorsById = [];
        var pairing = UtterancePairing.Create(reference, hypothesis, options);
        foreach ((UtterancePair pair, UtteranceErrors errors) in pairing.Pairs.Zip(score.Utterances))
        {
            if (pair.Hypothesis is not null)
            {
                Interval[] hypothesisTokens = ScoringLabels.TimedTokensOf(pair.Hypothesis, options);
                errorsById.Add(pair.HypothesisId!, [.. Locate(errors.Alignment, hypothesisTokens)]);
            }
        }

        return errorsById;
    }

    private static IEnumerable<TimedError> Locate(IReadOnlyList<AlignedToken> alignment, Interval[] hypothesisTokens)
    {
        int nextToken = 0;

        // A deletion before the first token is placed at that token's start.
        double previousEnd = hypothesisTokens.FirstOrDefault().Start;
        foreach (AlignedToken labels in alignment)
        {
            if (labels.Hypothesis is null)
            {
                yield return new TimedError(labels, new Interval(previousEnd, previousEnd, "+" + labels.Reference));
                continue;
            }

            Interval token = hypothesisTokens[nextToken];
            if (labels.Reference != labels.Hypothesis)
            {
                yield return new TimedError(labels, new Interval(token.Start, token.End, labels.Reference ?? EmptyLabel));
            }

            previousEnd = token.End;
            nextToken++;
        }
    }
}
