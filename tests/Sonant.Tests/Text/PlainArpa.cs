using System.Globalization;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Tests.Text;

/// <summary>A back-off model as a table of base-10 logarithms, scored by the textbook recursion.</summary>
internal sealed class PlainArpa(int order, Dictionary<string, (double Probability, double BackOff)> table)
{
    public static readonly string[] Words = ["<s>", "</s>", "a", "b", "c"];

    /// <summary>N-grams chosen with no regard for whether their prefixes and suffixes are there.</summary>
    public static PlainArpa Pruned(Random random, int order)
    {
        (double, double) Values() => (-3 * random.NextDouble(), random.Next(2) * (0.5 - (2 * random.NextDouble())));
        Dictionary<string, (double, double)> table = Words.ToDictionary(word => word, _ => Values());
        for (int i = order == 1 ? 0 : random.Next(15 * order); i > 0; i--)
        {
            table[string.Join(' ', random.GetItems(Words, random.Next(2, order + 1)))] = Values();
        }

        return new PlainArpa(order, table);
    }

    /// <summary>Reads a well-formed file.</summary>
    public static PlainArpa Parse(string path, int order)
    {
        Dictionary<string, (double, double)> table = [];
        int length = 0;
        foreach (TextLine line in TextFile.ReadLines(path).SkipWhile(line => line.Text != @"\data\").Skip(1 + order))
        {
            if (line.Text[0] == '\\')
            {
                length++;
                continue;
            }

            string[] fields = [.. line.SplitFields(), "0"];
            table.Add(string.Join(' ', fields, 1, length), (Number(fields[0]), Number(fields[length + 1])));
        }

        return new PlainArpa(order, table);
    }

    /// <summary>The model's own n-grams end to end, so that the longest are reached too.</summary>
    public string[] Sentence(Random random, int ngrams) =>
        [.. random.GetItems([.. table.Keys], ngrams).SelectMany(ngram => ngram.Split(' ')).Where(word => word != "</s>")];

    public double Score(string[] history, string word) =>
        history.Length >= order ? Score(history[^(order - 1)..], word)
        : table.TryGetValue(string.Join(' ', [.. history, word]), out var entry) ? entry.Probability
        : table.GetValueOrDefault(string.Join(' ', history)).BackOff + Score(history[1..], word);

    public override string ToString()
    {
        var byLength = table.ToLookup(entry => entry.Key.Split(' ').Length);
        IEnumerable<int> lengths = Enumerable.Range(1, order);
        return string.Join('\n', [
            @"\data\",
            .. lengths.Select(length => $"ngram {length}={byLength[length].Count()}"),
            .. lengths.SelectMany(length => byLength[length]
                .Select(entry => Invariant($"{entry.Value.Probability} {entry.Key} {entry.Value.BackOff}"))
                .Prepend($@"\{length}-grams:")),
            @"\end\"]);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
