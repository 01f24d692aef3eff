using System.Globalization;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>A line of a <c>.PHN</c> or <c>.WRD</c> file. The times count samples.</summary>
internal readonly record struct TimitLabel(double Start, double End, string Text);

/// <summary>Reads TIMIT's label files, and makes their lines fit for a tier.</summary>
internal static class TimitLabels
{
    public static List<TimitLabel> ReadPhones(string path) =>
        Read(path, (previous, next) => next.Start >= previous.End) is { Count: > 0 } phones
            ? phones
            : throw new InputException(path, "the file has no labels", "restore it, or remove it to use the recording without");

    /// <summary>Neighbouring words overlap where they share a phone, as in "had your".</summary>
    public static List<TimitLabel> ReadWords(string path) => Read(path, (previous, next) => next.End >= previous.Start);

    /// <summary>Gives what two words share to the first, unless that leaves the second nothing. Drops empty words.</summary>
    public static List<TimitLabel> WithoutOverlaps(List<TimitLabel> words)
    {
        List<TimitLabel> tier = [];
        foreach (TimitLabel word in words.Where(word => word.End > word.Start))
        {
            if (tier is not [.., var previous] || word.End > previous.End)
            {
                tier.Add(tier.Count == 0 ? word : word with { Start = Math.Max(word.Start, tier[^1].End) });
                continue;
            }

            double boundary = word.Start > previous.Start ? word.Start : (previous.Start + previous.End) / 2;
            tier[^1] = previous with { End = boundary };
            tier.Add(word with { Start = boundary, End = previous.End });
        }

        return tier;
    }

    /// <summary>
    /// Folds the phones to the set of 61, 48 or 39. The time of a deleted glottal stop goes to the phone before it, or to
    /// the one after it where it begins a word or follows a pause, so that it stays within its word.
    /// </summary>
    public static List<TimitLabel> Fold(List<TimitLabel> phones, int phoneSet, List<TimitLabel> words)
    {
        HashSet<double> wordStarts = [.. words.Select(word => word.Start)];
        List<TimitLabel> tier = [];
        TimitLabel? waiting = null;
        foreach (TimitLabel phone in phones.Where(phone => phone.End > phone.Start))
        {
            TimitLabel stretch = phone with { Start = waiting?.Start ?? phone.Start };
            waiting = null;
            if (Fold(phone.Text, phoneSet) is { } label)
            {
                tier.Add(stretch with { Text = label });
            }
            else if (tier is [.., var previous] && previous.End == phone.Start
                && !wordStarts.Contains(phone.Start) && previous.Text != "sil")
            {
                tier[^1] = previous with { End = phone.End };
            }
            else
            {
                waiting = stretch;
            }
        }

        if (waiting is { } last && tier.Count > 0)
        {
            tier[^1] = tier[^1] with { End = last.End };
        }

        return tier;
    }

    private static string? Fold(string phone, int phoneSet) => phoneSet switch
    {
        48 => TimitPhones.To48(phone),
        39 => TimitPhones.To39(phone),
        _ => phone.ToLowerInvariant(),
    };

    private static List<TimitLabel> Read(string path, Func<TimitLabel, TimitLabel, bool> mayFollow)
    {
        List<TimitLabel> labels = [];
        foreach (TextLine line in TextFile.ReadLines(path))
        {
            if (line.SplitFields() is not [var first, var second, var text]
                || ParseSampleIndex(first) is not { } start || ParseSampleIndex(second) is not { } end)
            {
                string cause = $"{MessageText.Quote(line.Text)} is not two sample numbers and a label";
                throw new InputException(path, cause, "write it like: 2200 4280 sh", line.Number);
            }

            var label = new TimitLabel(start, end, text);
            if (end < start || (labels is [.., var previous] && !mayFollow(previous, label)))
            {
                string cause = end < start ? "the label ends before it starts" : "the label starts before the one above it ends";
                throw new InputException(path, cause, "correct its sample numbers", line.Number);
            }

            labels.Add(label);
        }

        return labels;
    }

    private static uint? ParseSampleIndex(string text) =>
        uint.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out uint sample) ? sample : null;
}
