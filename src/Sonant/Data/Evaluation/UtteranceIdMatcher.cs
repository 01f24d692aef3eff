using Sonant.Annotations;

namespace Sonant.Evaluation;

/// <summary>
/// Finds the hypothesis's counterpart of each reference utterance. Equal ids are paired first. Formats spell an id differently,
/// so the remaining utterances are paired where the id of one is an alias of exactly one utterance on the other side.
/// </summary>
internal static class UtteranceIdMatcher
{
    /// <summary>Gives the hypothesis's annotations by the ids of the reference. Neither side may repeat an id.</summary>
    public static Dictionary<string, Annotation> Match(IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis)
    {
        var hypothesisByReferenceId = new Dictionary<string, Annotation>();
        var pairedHypothesisIds = new HashSet<string>();
        PairIfFree(reference.Join(hypothesis, left => left.Id, right => right.Id, (left, right) => (left, right)));
        if (hypothesisByReferenceId.Count < Math.Min(reference.Count, hypothesis.Count))
        {
            PairIfFree(MatchByAlias(reference, hypothesis));
            PairIfFree(MatchByAlias(hypothesis, reference).Select(match => (match.Target, match.Source)));
        }

        return hypothesisByReferenceId;

        void PairIfFree(IEnumerable<(Annotation Reference, Annotation Hypothesis)> candidates)
        {
            foreach ((Annotation inReference, Annotation inHypothesis) in candidates)
            {
                if (!hypothesisByReferenceId.ContainsKey(inReference.Id) && pairedHypothesisIds.Add(inHypothesis.Id))
                {
                    hypothesisByReferenceId[inReference.Id] = inHypothesis;
                }
            }
        }
    }

    // Gives each source whose id is an alias of exactly one target, with that target.
    private static IEnumerable<(Annotation Source, Annotation Target)> MatchByAlias(
        IReadOnlyList<Annotation> sources, IReadOnlyList<Annotation> targets)
    {
        ILookup<string, Annotation> targetsByAlias = targets
            .SelectMany(AliasesOf, (target, alias) => (Target: target, Alias: alias))
            .ToLookup(entry => entry.Alias, entry => entry.Target);
        foreach (Annotation source in sources)
        {
            IEnumerable<Annotation> matches = targetsByAlias[NormalizeId(source.Id)];
            if (matches.Count() == 1)
            {
                yield return (source, matches.First());
            }
        }
    }

    // The aliases are the id and each tail of the relative path: dr1/fcjf0/sa1 has sa1, fcjf0_sa1 and dr1_fcjf0_sa1.
    private static IEnumerable<string> AliasesOf(Annotation annotation)
    {
        string[] segments = annotation.RelativePath?.Split('/') ?? [];
        IEnumerable<string> tails = Enumerable.Range(0, segments.Length).Select(first => string.Join('/', segments[first..]));
        return tails.Append(annotation.Id).Select(NormalizeId).Distinct();
    }

    private static string NormalizeId(string id) => AnnotationFields.FormatId(id).Replace('/', '_').ToLowerInvariant();
}
