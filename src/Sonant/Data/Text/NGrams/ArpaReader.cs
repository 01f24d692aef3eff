using System.Globalization;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Text;

/// <summary>Reads back-off models in the ARPA format.</summary>
internal sealed partial class ArpaReader(string path, IEnumerator<TextLine> lines)
{
    private const string CopyAgainFix = "copy or build the model again";

    private static readonly char[] Blanks = [' ', '\t'];

    private readonly SymbolTable vocabulary = new();
    private readonly NGramTrie trie = new();

    // The previous n-gram's words, each with its node. Files are sorted, so most lines begin as the one before did.
    private readonly (string? Word, int Parent, int Node)[] previousNGram = new (string?, int, int)[LanguageModel.MaxOrder];

    // The current line. After the last, its text is empty and its number stays.
    private TextLine line = new(1, "");

    public static LanguageModel Read(string path)
    {
        try
        {
            using IEnumerator<TextLine> lines = TextFile.ReadRawLines(path).GetEnumerator();
            return new ArpaReader(path, lines).ReadModel();
        }
        catch (InputException)
        {
            ArpaFormatDiagnosis.ThrowIfBinaryModel(path);
            throw;
        }
    }

    [GeneratedRegex(@"^ngram\s+([0-9]{1,9})\s*=\s*([0-9]{1,18})$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex CountLinePattern();

    // Only spaces and tabs separate fields. Other white space, such as a no-break space, can be part of a word.
    private static ReadOnlySpan<char> TakeField(ref ReadOnlySpan<char> rest)
    {
        int length = rest.IndexOfAny(' ', '\t') is >= 0 and var blank ? blank : rest.Length;
        ReadOnlySpan<char> field = rest[..length];
        while (length < rest.Length && rest[length] is ' ' or '\t')
        {
            length++;
        }

        rest = rest[length..];
        return field;
    }

    // A model that was put in upper case has its markers in upper case too.
    private static ReadOnlySpan<char> NormalizeMarker(ReadOnlySpan<char> word) => word switch
    {
        "<S>" => LanguageModel.StartMarker,
        "</S>" => LanguageModel.EndMarker,
        _ => word,
    };

    private static string Excerpt(ReadOnlySpan<char> text) => text.Length <= 40 ? text.ToString() : $"{text[..40]}...";

    private LanguageModel ReadModel()
    {
        SkipPreamble();
        List<long> counts = ReadCounts();
        for (int length = 1; length <= counts.Count; length++)
        {
            // A section with no n-grams may be left out.
            if (counts[length - 1] > 0 || length == 1 || IsAtHeading($@"\{length}-grams:"))
            {
                ReadSection(length, counts[length - 1], isHighestOrder: length == counts.Count);
            }
        }

        Expect(@"\end\");
        while (lines.MoveNext())
        {
            // Reading to the end has gzip verify its checksum.
        }

        return new LanguageModel(vocabulary.ToArray(), trie.Compile(counts.Count, vocabulary.Find(LanguageModel.EndMarker)));
    }

    // Prose may show the format, so \data\ counts only when a count follows it.
    private void SkipPreamble()
    {
        List<TextLine> opening = [];
        InputException? falseStart = null;
        bool afterData = false;
        do
        {
            NextLine();
            if (afterData && CountLinePattern().IsMatch(line.Text))
            {
                return;
            }

            falseStart = afterData ? Unexpected("a count such as 'ngram 1=42'") : falseStart;
            afterData = IsAtHeading(@"\data\");
            if (opening.Count < 500 && line.Text.Length > 0)
            {
                opening.Add(line);
            }
        }
        while (line.Text.Length > 0);

        throw falseStart ?? ArpaFormatDiagnosis.MissingHeaderError(path, opening);
    }

    private List<long> ReadCounts()
    {
        List<long> counts = [];
        for (; CountLinePattern().Match(line.Text) is { Success: true } match; NextLine())
        {
            counts.Add(long.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture));
            if (int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) != counts.Count)
            {
                throw Unexpected($"the count of {counts.Count}-grams");
            }

            if (counts.Count > LanguageModel.MaxOrder)
            {
                throw Error($"the model's order is above {LanguageModel.MaxOrder}", "use a lower order");
            }

            if (counts.Sum() > NGramTrie.MaxNGrams)
            {
                throw Error("the model has more than 100 million n-grams", "prune it");
            }
        }

        return counts;
    }

    private void ReadSection(int length, long count, bool isHighestOrder)
    {
        Expect($@"\{length}-grams:");
        int heading = line.Number, found = 0;
        for (NextLine(); line.Text is [not '\\', ..]; NextLine())
        {
            if (++found > count)
            {
                throw Error($"there are more {length}-grams than the {count} that the header declares", "correct the header");
            }

            ReadNGram(length, isHighestOrder);
        }

        if (found < count)
        {
            string what = line.Text.Length == 0 ? "the file is cut short" : "the section ends";
            throw Error($"{what} after {found} of the {count} {length}-grams that the header declares", CopyAgainFix);
        }

        if (length == 1)
        {
            CheckSentenceMarkers(heading);
        }
    }

    private void CheckSentenceMarkers(int headingLine)
    {
        if (vocabulary.Find(LanguageModel.EndMarker) < 0)
        {
            throw new InputException(path, "the 1-grams lack </s>, so no sentence can end", "add it", headingLine);
        }

        // <s> is never predicted, so a model loses nothing by leaving its unigram out.
        if (vocabulary.Find(LanguageModel.StartMarker) < 0)
        {
            trie.SetLogProbability(trie.GetOrAddChild(0, vocabulary.GetOrAdd(LanguageModel.StartMarker)), ArpaNumber.LogZero);
        }
    }

    private void ReadNGram(int length, bool isHighestOrder)
    {
        ReadOnlySpan<char> rest = line.Text;
        float logProbability = ParseLogValue(TakeField(ref rest), "a log probability");

        // Some tools' longer n-grams come out slightly above 0. In a unigram, that means the numbers are not logarithms.
        if (length == 1 && logProbability > 0)
        {
            throw Error("the log probability is above 0", "write probabilities as base-10 logarithms");
        }

        int node = 0;
        for (int i = 0; i < length; i++)
        {
            ReadOnlySpan<char> word = NormalizeMarker(TakeField(ref rest));
            if (word.IsEmpty)
            {
                throw Error($"the line has too few words for a {length}-gram", CopyAgainFix);
            }

            if (previousNGram[i].Parent != node || !word.SequenceEqual(previousNGram[i].Word))
            {
                int id = length == 1 ? vocabulary.GetOrAdd(word.ToString()) : vocabulary.Find(word);
                previousNGram[i] = id >= 0
                    ? (vocabulary[id], node, trie.GetOrAddChild(node, id))
                    : throw Error($"the word '{word}' is not among the 1-grams", CopyAgainFix);
            }

            node = previousNGram[i].Node;
        }

        if (trie.HasProbability(node))
        {
            throw Error($"this {length}-gram is listed twice", "remove one, and correct the count in the header");
        }

        float backOff = rest.IsEmpty ? 0 : ParseLogValue(rest, "a back-off weight");
        trie.SetLogProbability(node, logProbability);
        trie.SetBackOff(node, isHighestOrder ? 0 : backOff);
    }

    private float ParseLogValue(ReadOnlySpan<char> text, string meaning) => ArpaNumber.TryParse(text, out float value)
        ? value
        : throw Error($"'{Excerpt(text)}' stands in place of {meaning}", CopyAgainFix);

    private void NextLine()
    {
        line = line with { Text = "" };
        while (line.Text.Length == 0 && lines.MoveNext())
        {
            line = lines.Current with { Text = lines.Current.Text.Trim(Blanks) };
        }
    }

    private bool IsAtHeading(string heading) => line.Text.Equals(heading, StringComparison.OrdinalIgnoreCase);

    private void Expect(string heading)
    {
        if (!IsAtHeading(heading))
        {
            throw Unexpected(heading);
        }
    }

    private InputException Unexpected(string expected) => line.Text.Length == 0
        ? Error($"the file is cut short before {expected}", CopyAgainFix)
        : Error($"'{Excerpt(line.Text)}' stands in place of {expected}", CopyAgainFix);

    private InputException Error(string cause, string fix) => new(path, cause, fix, line.Number);
}
