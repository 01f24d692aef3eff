using Sonant.Annotations;
using Sonant.Decoding;
using Sonant.IO;

namespace Sonant.Aligning;

/// <summary>The stretches of an alignment that someone should look at.</summary>
internal static class Doubts
{
    /// <summary>Of the warning.</summary>
    public const string Source = "the alignment";

    private const int WordsShown = 12;
    private const double Shortest = 0.01;

    // Words fit poorly when together they fall this far short of so much a frame.
    private const double UsualLeast = 1, Shortfall = 150;

    public static List<Interval> Of(Placement placement, PhoneTranscript transcript, double duration)
    {
        List<Interval> doubts = [];
        (int extra, int run) = (0, 0);
        for (int next = 0; next <= placement.Words.Count; next++)
        {
            (PlacedWord? before, PlacedWord? after) =
                (placement.Words.ElementAtOrDefault(next - 1), placement.Words.ElementAtOrDefault(next));
            (double start, double end, int first) = (before?.End ?? 0, after?.Start ?? duration, extra);
            while (extra < placement.Extra.Count && placement.Extra[extra].Start < end)
            {
                extra++;
            }

            SpokenWord[] unsaid = transcript.Words[((before?.Word ?? -1) + 1)..(after?.Word ?? transcript.Words.Length)];
            if (extra > first || unsaid.Length > 0 || after is null)
            {
                doubts.AddRange(PoorFits(placement.Words[run..next]));
                run = next;
            }

            if (extra > first)
            {
                string label = "not in the text" + (unsaid.Length > 0 ? "; " + NotSaid(unsaid) : "");
                doubts.Add(new Interval(placement.Extra[first].Start, placement.Extra[extra - 1].End, label));
            }
            else if (unsaid.Length > 0)
            {
                start = Math.Min(start, duration - Shortest);
                doubts.Add(new Interval(start, Math.Max(end, start + Shortest), NotSaid(unsaid)));
            }
        }

        return doubts;
    }

    /// <summary>One for all of the annotations, if any has doubts.</summary>
    public static IEnumerable<Problem> Warnings(IEnumerable<Annotation> annotations)
    {
        (string Id, Interval Doubt)[] all =
        [
            .. from annotation in annotations
               from tier in annotation.Tiers
               where tier.Is(Tier.Doubts)
               from doubt in tier.Intervals
               select (annotation.Id, doubt),
        ];
        if (all.Length > 0)
        {
            (string id, Interval longest) = all.MaxBy(each => each.Doubt.Duration);
            string stretches = Wording.Count(all.Length, "stretch is", "stretches are");
            string cause = FormattableString.Invariant($"{stretches} doubtful, the longest in {id} at {longest.Start:0.0} s");
            yield return Problem.Warning(Source, cause, $"see the tier '{Tier.Doubts}', or 'sonant report'");
        }
    }

    private static string NotSaid(SpokenWord[] words)
    {
        static string Text(SpokenWord[] some) => string.Join(' ', some.Select(word => word.Text));
        return words.Length <= WordsShown
            ? $"not said: {Text(words)}"
            : FormattableString.Invariant($"not said: {Text(words[..6])} ... {Text(words[^4..])} ({words.Length} words)");
    }

    // The runs of words whose shortfall is greatest, wherever it is enough.
    private static IEnumerable<Interval> PoorFits(List<PlacedWord> words)
    {
        (int first, int last, double sum, double peak) = (0, 0, 0, 0);
        for (int i = 0; i <= words.Count; i++)
        {
            sum = i < words.Count ? sum + (UsualLeast * words[i].Frames) - words[i].Fit : 0;
            (last, peak) = sum > peak ? (i, sum) : (last, peak);
            if (sum <= Math.Max(0, peak - (2 * Shortfall)))
            {
                if (peak >= Shortfall)
                {
                    yield return new Interval(words[first].Start, words[last].End, "poor fit");
                }

                (first, sum, peak) = (i + 1, 0, 0);
            }
        }
    }
}
