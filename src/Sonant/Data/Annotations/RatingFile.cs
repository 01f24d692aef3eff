using System.Globalization;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>A word that was to be read, and how well it was.</summary>
/// <param name="Utterance">The utterance's id.</param>
/// <param name="Index">The word's place in it, from 0.</param>
/// <param name="Word">As written.</param>
/// <param name="Phones">Those that were expected.</param>
/// <param name="Score">From 0 to 10; null where there is none.</param>
/// <param name="PhoneScores">From 0 to 2, one for each phone; or none.</param>
public sealed record RatedWord(
    string Utterance, int Index, string Word, IReadOnlyList<string> Phones, double? Score, IReadOnlyList<double> PhoneScores);

/// <summary>
/// Tables with the columns <c>utterance</c>, <c>word_index</c>, <c>word</c>, <c>word_accuracy</c>, <c>phones</c> and
/// <c>phone_accuracies</c>. The last two hold lists with spaces between.
/// </summary>
public static class RatingFile
{
    private static readonly string[] Columns = ["utterance", "word_index", "word", "word_accuracy", "phones", "phone_accuracies"];

    /// <summary>Reads a table of ratings, in the order of its utterances and their words.</summary>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public static IReadOnlyList<RatedWord> Load(string path) => Read(path, Columns, ParseScores);

    /// <summary>Reads only the words and their phones. The columns of scores may be missing.</summary>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public static IReadOnlyList<RatedWord> LoadExpected(string path) =>
        Read(path, ["utterance", "word_index", "word", "phones"], (word, _) => word);

    internal static void Write(TextWriter writer, IEnumerable<RatedWord> words)
    {
        static string Number(double score) => score.ToString("0.0##", CultureInfo.InvariantCulture);
        writer.Write(string.Join('\t', Columns) + "\n");
        foreach (RatedWord word in words)
        {
            string[] cells =
            [
                word.Utterance, word.Index.ToString(CultureInfo.InvariantCulture), word.Word,
                word.Score is { } score ? Number(score) : "", string.Join(' ', word.Phones),
                string.Join(' ', word.PhoneScores.Select(Number)),
            ];
            writer.Write(string.Join('\t', cells.Select(DelimitedTable.EscapeCell)) + "\n");
        }
    }

    private static RatedWord[] Read(string path, string[] columns, Func<RatedWord, TableRow, RatedWord> complete)
    {
        Dictionary<(string, int), int> lines = [];
        RatedWord Parse(TableRow row)
        {
            // A spreadsheet or pandas may write 3 as 3.0.
            if (!int.TryParse(row["word_index"], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out int index))
            {
                throw row.CreateError($"the word_index {AnnotationFields.QuoteForMessage(row["word_index"])} is not a whole number", "count from 0");
            }

            var word = new RatedWord(row.GetRequired("utterance"), index, row.GetRequired("word"), AnnotationFields.SplitWords(row["phones"]), null, []);
            return lines.TryAdd((word.Utterance, index), row.Line)
                ? complete(word, row)
                : throw row.CreateError(
                    $"this word of {AnnotationFields.QuoteForMessage(word.Utterance)} is on line {lines[(word.Utterance, index)]} too", "keep one");
        }

        RatedWord[] words =
        [
            .. DelimitedTable.Load(path, columns).Select(Parse).GroupBy(word => word.Utterance)
                .SelectMany(all => all.OrderBy(word => word.Index)),
        ];
        return words.Length > 0 ? words : throw new InputException(path, "the table has no rows", "add one for each word");
    }

    private static RatedWord ParseScores(RatedWord word, TableRow row)
    {
        double Score(string text, int most) => AnnotationFields.TryParseNumber(text, out double value) && value >= 0 && value <= most
            ? value
            : throw row.CreateError(
                $"the score {AnnotationFields.QuoteForMessage(text)} is not from 0 to {most}",
                "rate words to 10 and phones to 2, with a decimal point");
        double[] phones = [.. AnnotationFields.SplitWords(row["phone_accuracies"]).Select(text => Score(text, 2))];
        return phones.Length == word.Phones.Count || phones.Length == 0
            ? word with { Score = row["word_accuracy"] is "" ? null : Score(row["word_accuracy"], 10), PhoneScores = phones }
            : throw row.CreateError(
                $"there are {word.Phones.Count} phones and {phones.Length} scores of phones", "give one for each");
    }
}
