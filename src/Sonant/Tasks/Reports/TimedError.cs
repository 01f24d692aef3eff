using Sonant.Annotations;
using Sonant.Evaluation;

namespace Sonant.Reports;

/// <summary>A substitution, an insertion or a deletion, at its time in the hypothesis.</summary>
/// <param name="Labels">What it is.</param>
/// <param name="Location">Labelled with what should be there. A deletion has no length, and follows the label before it.</param>
internal readonly record struct TimedError(AlignedToken Labels, Interval Location)
{
    public const string EmptyLabel = "∅";

    /// <summary>The errors of <paramref name="score"/>, under the ids of the hypothesis.</summary>
    public static Dictionary<string, TimedError[]> LocateAll(
        ErrorScore score, IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions options) =>
        UtterancePairing.Create(reference, hypothesis, options).Pairs.Zip(score.Utterances).Where(each => each.First.Hypothesis is not null)
        .ToDictionary(
            each => each.First.HypothesisId!,
            each => Locate(each.Second.Alignment, Evaluation.ScoringLabels.TimedTokensOf(each.First.Hypothesis!, options)).ToArray());

    private static IEnumerable<TimedError> Locate(IReadOnlyList<AlignedToken> alignment, Interval[] hypothesisTokens)
    {
        int next = 0;
        foreach (AlignedToken token in alignment)
        {
            double reached = next > 0 ? hypothesisTokens[next - 1].End : hypothesisTokens.FirstOrDefault().Start;
            (double start, double end, _) = token.Hypothesis is null ? new Interval(reached, reached, "") : hypothesisTokens[next++];
            if (token.Reference != token.Hypothesis)
            {
                string label = token.Hypothesis is null ? "+" + token.Reference : token.Reference ?? EmptyLabel;
                yield return new TimedError(token, new Interval(start, end, label));
            }
        }
    }
}
