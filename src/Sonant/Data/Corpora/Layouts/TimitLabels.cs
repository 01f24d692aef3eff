using System.Globalization;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>A line of a <c>.PHN</c> or <c>.WRD</c> file. The times count samples.</summary>
internal readonly record struct TimitLabel(double Start, double End, string Text);

/// <summary>Reads TIMIT's label files, and turns their lines into intervals that do not overlap.</summary>
internal static class TimitLabels
{
    private const string TimesFix = "correct its sample numbers";

    /// <exception cref="InputException">The file is empty or malformed, or its phones overlap.</exception>
    public static List<TimitLabel> ReadPhones(string path)
    {
        List<TimitLabel> phones = Read(path, (previous, next) => next.Start >= previous.End);
        if (phones.Count == 0)
        {
            throw new InputException(path, "the file has no labels", "restore it, or remove it to use the recording without");
        }

        return phones;
    }

    /// <summary>Reads the words. Neighbouring words may overlap where they share a phone, as in "had your".</summary>
    /// <exception cref="InputException">The file is malformed.</exception>
    public static List<TimitLabel> ReadWords(string path) => Read(path, (previous, next) => next.End >= previous.Start);

    /// <summary>
    /// Gives the time that two words share to the first, unless that leaves the second none. Words of no duration are dropped.
    /// </summary>
    public static List<TimitLabel> WithoutOverlaps(List<TimitLabel> words)
    {
        List<TimitLabel> tier = [];
        foreach (TimitLabel word in words.Where(word => word.End > word.Start))
        {
            if (tier is not [.., var previous])
            {
                tier.Add(word);
            }
            else if (word.End > previous.End)
            {
                tier.Add(word with { Start = Math.Max(word.Start, previous.End) });
            }
            else
            {
                // The word lies within the previous one, and takes the end of it: from its own start, or else the second half.
                double boundary = word.Start > previous.Start ? word.Start : (previous.Start + previous.End) / 2;
                tier[^1] = previous with { End = boundary };
                tier.Add(word with { Start = boundary, End = previous.End });
            }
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

        // A deleted glottal stop whose time is to go to the next phone.
        TimitLabel? pendingStop = null;
        foreach (TimitLabel phone in phones.Where(phone => phone.End > phone.Start))
        {
            TimitLabel extended = phone with { Start = pendingStop?.Start ?? phone.Start };
            pendingStop = null;
            if (Fold(phone.Text, phoneSet) is { } label)
            {
                tier.Add(extended with { Text = label });
            }
            else if (tier is [.., var previous] && previous.End == phone.Start
                && !wordStarts.Contains(phone.Start) && previous.Text != "sil")
            {
                tier[^1] = previous with { End = phone.End };
            }
            else
            {
                pendingStop = extended;
            }
        }

        if (pendingStop is { } finalStop && tier.Count > 0)
        {
            tier[^1] = tier[^1] with { End = finalStop.End };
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
            if (line.SplitFields() is not [var startField, var endField, var text]
                || ParseSampleIndex(startField) is not { } start || ParseSampleIndex(endField) is not { } end)
            {
                string cause = $"{MessageText.Quote(line.Text)} is not two sample numbers and a label";
                throw new InputException(path, cause, "write it like: 2200 4280 sh", line.Number);
            }

            var label = new TimitLabel(start, end, text);
            if (end < start)
            {
                throw new InputException(path, "the label ends before it starts", TimesFix, line.Number);
            }

            if (labels is [.., var previous] && !mayFollow(previous, label))
            {
                throw new InputException(path, "the label starts before the one above it ends", TimesFix, line.Number);
            }

            labels.Add(label);
        }

        return labels;
    }

    private static uint? ParseSampleIndex(string text) =>
        uint.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out uint sample) ? sample : null;
}
