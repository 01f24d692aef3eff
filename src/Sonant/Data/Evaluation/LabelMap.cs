using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Evaluation;

/// <summary>Renames or deletes labels before they are compared. A label that the map does not know is left as it is.</summary>
public sealed class LabelMap
{
    // Gives the new label for one in lower case, or null to delete it.
    private readonly Func<string, string?> fold;
    private readonly bool joinsClosures;

    private LabelMap(Func<string, string?> fold, string? preferredTier = null, bool joinsClosures = false)
    {
        this.fold = fold;
        this.joinsClosures = joinsClosures;
        PreferredTier = preferredTier;
    }

    /// <summary>Folds TIMIT's 61 phones to the 39 on which results are reported (Lee and Hon 1989).</summary>
    public static LabelMap Timit39 { get; } = new(TimitPhones.To39, Tier.Phones);

    /// <summary>Folds TIMIT's 61 phones to the 48 on which models are trained (Lee and Hon 1989).</summary>
    public static LabelMap Timit48 { get; } = new(TimitPhones.To48, Tier.Phones);

    /// <summary>
    /// Makes TIMIT's labels and a dictionary's ARPAbet comparable: closures are joined to their releases, allophones are folded
    /// and stress is dropped.
    /// </summary>
    public static LabelMap TimitArpabet { get; } = new(ToArpabet, Tier.Phones, joinsClosures: true);

    /// <summary>The tier that the map is meant for, if it is known.</summary>
    internal string? PreferredTier { get; }

    /// <summary>Makes a map from pairs of labels in any letter case. A null value deletes its label.</summary>
    /// <exception cref="ArgumentException">A label is given twice.</exception>
    public static LabelMap Of(IEnumerable<KeyValuePair<string, string?>> pairs)
    {
        Dictionary<string, string?> replacements = pairs.ToDictionary(
            pair => ScoringLabels.Normalize(pair.Key), pair => pair.Value is null ? null : ScoringLabels.Normalize(pair.Value));
        return new LabelMap(label => replacements.GetValueOrDefault(label, label));
    }

    /// <summary>Reads <c>from to</c> lines. A lone <c>from</c> deletes that label, and <c>;;</c> starts a comment line.</summary>
    /// <exception cref="InputException">The file is missing, empty or malformed.</exception>
    public static LabelMap Load(string path)
    {
        var rules = new Dictionary<string, (string? To, int Line)>();
        foreach (TextLine line in TextFile.ReadLines(path).Where(line => !AnnotationFields.IsComment(line.Text)))
        {
            string[] fields = Array.ConvertAll(line.SplitFields(), ScoringLabels.Normalize);
            if (fields.Length > 2)
            {
                throw new InputException(
                    path, $"the line has {fields.Length} fields", "write 'from to', or 'from' alone to delete it", line.Number);
            }

            string from = fields[0];
            string? to = fields.ElementAtOrDefault(1);
            if (!rules.TryAdd(from, (to, line.Number)) && rules[from].To != to)
            {
                string cause = $"{AnnotationFields.QuoteForMessage(from)} is mapped differently on line {rules[from].Line}";
                throw new InputException(path, cause, "keep one of the two lines", line.Number);
            }
        }

        if (rules.Count == 0)
        {
            throw new InputException(path, "the map is empty", "write a 'from to' line for each label to fold");
        }

        return Of(rules.Select(rule => KeyValuePair.Create(rule.Key, rule.Value.To)));
    }

    /// <summary>Folds intervals whose labels are in lower case. A deleted label becomes empty, and keeps its times.</summary>
    internal IEnumerable<Interval> Apply(IEnumerable<Interval> intervals)
    {
        IEnumerable<Interval> joined = joinsClosures ? JoinClosures(intervals) : intervals;
        return joined.Select(interval => interval with { Label = fold(interval.Label) ?? "" });
    }

    // TIMIT labels a stop's closure and its release separately, as in "tcl t". A dictionary has one phone for both.
    private static List<Interval> JoinClosures(IEnumerable<Interval> phones)
    {
        var joined = new List<Interval>();
        foreach (Interval phone in phones)
        {
            if (joined is [.., var closure] && IsReleaseOf(closure.Label, phone.Label))
            {
                joined[^1] = phone with { Start = closure.Start };
            }
            else
            {
                joined.Add(phone);
            }
        }

        return joined;
    }

    private static bool IsReleaseOf(string closure, string phone) =>
        (closure, phone) is ("bcl", "b") or ("dcl", "d" or "jh") or ("gcl", "g")
            or ("pcl", "p") or ("tcl", "t" or "ch") or ("kcl", "k");

    // Folds to the set of 39, except that a closure with no release is still its stop, and a flap counts as a t.
    private static string? ToArpabet(string phone) => ScoringLabels.WithoutStress(phone) switch
    {
        "bcl" or "dcl" or "gcl" or "pcl" or "tcl" or "kcl" => phone[..1],
        "dx" => "t",
        var other => TimitPhones.To39(other),
    };
}
