using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.ForcedAlignment;

/// <summary>Warns the user about the doubtful stretches that <see cref="DoubtFinder"/> has marked in alignments.</summary>
internal static class DoubtWarning
{
    /// <summary>The source that the warning about doubts names.</summary>
    public const string WarningSource = "the alignment";

    /// <summary>
    /// Returns one warning that sums up the doubts tiers of all the annotations, or none if there are no doubts.
    /// </summary>
    public static IEnumerable<Problem> Warnings(IEnumerable<Annotation> annotations)
    {
        (string Id, Interval Interval)[] doubts =
        [
            .. from annotation in annotations
               from tier in annotation.Tiers
               where tier.IsKind(Tier.Doubts)
               from interval in tier.Intervals
               select (annotation.Id, interval),
        ];
        if (doubts.Length == 0)
        {
            return [];
        }

        (string id, Interval longest) = doubts.MaxBy(doubt => doubt.Interval.Duration);
        string stretches = MessageText.Count(doubts.Length, "stretch is", "stretches are");
        string cause = FormattableString.Invariant($"{stretches} doubtful, the longest in {id} at {longest.Start:0.0} s");
        return [Problem.Warning(WarningSource, cause, $"see the tier '{Tier.Doubts}', or 'sonant report'")];
    }
}
