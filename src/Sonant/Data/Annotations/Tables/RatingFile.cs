using System.Globalization;
using Sonant.IO;
using static Sonant.Annotations.AnnotationFields;

namespace Sonant.Annotations;

/// <summary>A word that a learner was to read, with the ratings of its pronunciation.</summary>
/// <param name="Utterance">The utterance's id.</param>
/// <param name="Index">The word's position in the utterance, counted from 0.</param>
/// <param name="Word">The word as it is written.</param>
/// <param name="Phones">The phones that were expected.</param>
/// <param name="Score">The word's rating, from 0 to 10; null if it has none.</param>
/// <param name="PhoneScores">A rating from 0 to 2 for each phone; empty if the phones have none.</param>
public sealed record RatedWord(
    string Utterance, int Index, string Word, IReadOnlyList<string> Phones, double? Score, IReadOnlyList<double> PhoneScores);

/// <summary>
/// Reads pronunciation ratings from a table with the columns <c>utterance</c>, <c>word_index</c>, <c>word</c>,
/// <c>word_accuracy</c>, <c>phones</c> and <c>phone_accuracies</c>. The last two hold lists separated by spaces.
/// </summary>
public static class RatingFile
{
    /// <summary>The rating of a perfect word.</summary>
    internal const int MaxWordScore = 10;

    /// <summary>The rating of a perfect phone.</summary>
    internal const int MaxPhoneScore = 2;

    private static readonly string[] Columns = ["utterance", "word_index", "word", "word_accuracy", "phones", "phone_accuracies"];
    private static readonly string[] ColumnsWithoutScores = ["utterance", "word_index", "word", "phones"];

    /// <summary>Reads a table of ratings, in the order of its utterances and their words.</summary>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public static IReadOnlyList<RatedWord> Load(string path) => Read(path, withScores: true);

    /// <summary>Reads only the words and their phones. The columns of scores may be missing.</summary>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public static IReadOnlyList<RatedWord> LoadExpected(string path) => Read(path, withScores: false);

    /// <summary>Whether a file that was given as annotations is a table of ratings.</summary>
    internal static bool Matches(AnnotationSource source)
    {
        string[] columns = source.FirstLineFields;
        return columns.Contains("utterance") && columns.Contains("word_index");
    }

    internal static void Write(TextWriter writer, IEnumerable<RatedWord> words)
    {
        writer.Write(string.Join('\t', Columns) + "\n");
        foreach (RatedWord word in words)
        {
            string[] cells =
            [
                word.Utterance,
                word.Index.ToString(CultureInfo.InvariantCulture),
                word.Word,
                word.Score is { } score ? FormatScore(score) : "",
                string.Join(' ', word.Phones),
                string.Join(' ', word.PhoneScores.Select(FormatScore)),
            ];
            writer.Write(string.Join('\t', cells.Select(DelimitedTable.EscapeCell)) + "\n");
        }
    }

    private static string FormatScore(double score) => score.ToString("0.0##", CultureInfo.InvariantCulture);

    private static RatedWord[] Read(string path, bool withScores)
    {
        List<RatedWord> words = [];
        Dictionary<(string Utterance, int Index), int> lineByWord = [];
        foreach (TableRow row in DelimitedTable.Load(path, withScores ? Columns : ColumnsWithoutScores))
        {
            RatedWord word = ParseWord(row);
            if (!lineByWord.TryAdd((word.Utterance, word.Index), row.Line))
            {
                int firstLine = lineByWord[(word.Utterance, word.Index)];
                throw row.CreateError($"this word of {QuoteForMessage(word.Utterance)} is on line {firstLine} too", "keep one");
            }

            words.Add(withScores ? AddScores(word, row) : word);
        }

        if (words.Count == 0)
        {
            throw new InputException(path, "the table has no rows", "add one for each word");
        }

        return [.. words.GroupBy(word => word.Utterance).SelectMany(utterance => utterance.OrderBy(word => word.Index))];
    }

    private static RatedWord ParseWord(TableRow row)
    {
        // A spreadsheet or pandas may write 3 as 3.0.
        if (!int.TryParse(row["word_index"], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out int index))
        {
            throw row.CreateError($"the word_index {QuoteForMessage(row["word_index"])} is not a whole number", "count from 0");
        }

        return new RatedWord(row.GetRequired("utterance"), index, row.GetRequired("word"), SplitWords(row["phones"]), null, []);
    }

    private static RatedWord AddScores(RatedWord word, TableRow row)
    {
        double[] phoneScores = [.. SplitWords(row["phone_accuracies"]).Select(text => ParseScore(text, MaxPhoneScore, row))];
        if (phoneScores.Length != 0 && phoneScores.Length != word.Phones.Count)
        {
            string cause = $"there are {word.Phones.Count} phones and {phoneScores.Length} scores of phones";
            throw row.CreateError(cause, "give one for each");
        }

        double? wordScore = row["word_accuracy"] is "" ? null : ParseScore(row["word_accuracy"], MaxWordScore, row);
        return word with { Score = wordScore, PhoneScores = phoneScores };
    }

    private static double ParseScore(string text, int max, TableRow row)
    {
        if (!TryParseNumber(text, out double score) || score < 0 || score > max)
        {
            string cause = $"the score {QuoteForMessage(text)} is not from 0 to {max}";
            throw row.CreateError(cause, "rate words to 10 and phones to 2, with a decimal point");
        }

        return score;
    }
}
