using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Text;

/// <summary>
/// Reads back-off n-gram models in the ARPA format: an optional preamble, a <c>\data\</c> header with the count of each order, a
/// section for each order, and <c>\end\</c>.
/// </summary>
/// <param name="source">The name of the file in messages.</param>
/// <param name="lines">The file's lines, not trimmed.</param>
internal sealed partial class ArpaReader(string source, IEnumerator<TextLine> lines)
{
    private const string CopyAgainFix = "copy or build the model again";
    private const int MaxExcerptLength = 40;

    // If the file has no header, this many of its first lines are used to say what it is instead.
    private const int MaxDiagnosisLines = 500;

    private static readonly char[] Blanks = [' ', '\t'];

    private readonly SymbolTable vocabulary = new();
    private readonly NGramTrie trie = new();

    // The previous n-gram's words, each with its trie node. Files are sorted, so most lines share a prefix with the line
    // before, and its words need no lookup.
    private readonly (string? Word, int Parent, int Node)[] previousNGram = new (string?, int, int)[LanguageModel.MaxOrder];

    // The current line, which is never blank. At the end of the file its text is empty and its number is the last line's.
    private TextLine line = new(1, "");

    private ArpaNormalForms NormalForms => field ??= new ArpaNormalForms(trie);

    private bool IsAtEndOfFile => line.Text.Length == 0;

    /// <summary>Reads a file. If that fails because it is another tool's binary model, the error says so.</summary>
    public static LanguageModel Read(string path)
    {
        try
        {
            return Read(TextFile.ReadRawLines(path), path);
        }
        catch (InputException)
        {
            ArpaFormatDiagnosis.ThrowIfBinaryModel(path);
            throw;
        }
    }

    /// <summary>Reads a model from lines that have not been trimmed.</summary>
    public static LanguageModel Read(IEnumerable<TextLine> lines, string source)
    {
        using IEnumerator<TextLine> enumerator = lines.GetEnumerator();
        return new ArpaReader(source, enumerator).ReadModel();
    }

    [GeneratedRegex(@"^ngram\s+([0-9]{1,9})\s*=\s*([0-9]{1,18})$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex CountLinePattern();

    // Only spaces and tabs separate fields. Other white space, such as a no-break space, can be part of a word.
    private static ReadOnlySpan<char> TakeField(ref ReadOnlySpan<char> rest)
    {
        int firstBlank = rest.IndexOfAny(' ', '\t');
        int length = firstBlank >= 0 ? firstBlank : rest.Length;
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

    private static string Excerpt(ReadOnlySpan<char> text) =>
        text.Length <= MaxExcerptLength ? text.ToString() : $"{text[..MaxExcerptLength]}...";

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
            // A gzip stream verifies its checksum only when it is read to the end.
        }

        NGramAutomaton automaton = trie.Compile(order: counts.Count, vocabulary.Find(LanguageModel.EndMarker));
        return new LanguageModel(vocabulary.ToArray(), automaton);
    }

    // Advances to the first count line. The preamble may describe the format, so \data\ counts only if a count line follows it.
    private void SkipPreamble()
    {
        List<TextLine> firstLines = [];
        InputException? missingCountError = null;
        bool followsDataHeading = false;
        do
        {
            NextLine();
            if (followsDataHeading)
            {
                if (CountLinePattern().IsMatch(line.Text))
                {
                    return;
                }

                missingCountError = Unexpected("a count such as 'ngram 1=42'");
            }

            followsDataHeading = IsAtHeading(@"\data\");
            if (firstLines.Count < MaxDiagnosisLines && !IsAtEndOfFile)
            {
                firstLines.Add(line);
            }
        }
        while (!IsAtEndOfFile);

        throw missingCountError ?? ArpaFormatDiagnosis.MissingHeaderError(source, firstLines);
    }

    // Reads the "ngram N=COUNT" lines, and returns the counts from unigrams up.
    private List<long> ReadCounts()
    {
        List<long> counts = [];
        while (CountLinePattern().Match(line.Text) is { Success: true } match)
        {
            int length = int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
            counts.Add(long.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture));
            if (length != counts.Count)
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

            NextLine();
        }

        return counts;
    }

    private void ReadSection(int length, long count, bool isHighestOrder)
    {
        Expect($@"\{length}-grams:");
        int headingLine = line.Number;
        int found = 0;
        NextLine();
        while (!IsAtEndOfFile && line.Text[0] != '\\')
        {
            found++;
            if (found > count)
            {
                throw Error($"there are more {length}-grams than the {count} that the header declares", "correct the header");
            }

            ReadNGram(length, isHighestOrder);
            NextLine();
        }

        if (found < count)
        {
            string symptom = IsAtEndOfFile ? "the file is cut short" : "the section ends";
            throw Error($"{symptom} after {found} of the {count} {length}-grams that the header declares", CopyAgainFix);
        }

        NormalForms.MergeSection(isHighestOrder);
        if (length == 1)
        {
            CheckSentenceMarkers(headingLine);
        }
    }

    private void CheckSentenceMarkers(int headingLine)
    {
        if (vocabulary.Find(LanguageModel.EndMarker) < 0)
        {
            throw new InputException(source, "the 1-grams lack </s>, so no sentence can end", "add it", headingLine);
        }

        // <s> is never predicted, so a model loses nothing by leaving its unigram out.
        if (vocabulary.Find(LanguageModel.StartMarker) < 0)
        {
            int unigram = trie.GetOrAddChild(NGramTrie.Root, vocabulary.GetOrAdd(LanguageModel.StartMarker));
            trie.SetLogProbability(unigram, ArpaNumber.LogZero);
        }
    }

    // An n-gram's line holds its log probability, its words, and an optional back-off weight.
    private void ReadNGram(int length, bool isHighestOrder)
    {
        ReadOnlySpan<char> rest = line.Text;
        float logProbability = ParseLogValue(TakeField(ref rest), "a log probability");

        // Some tools' longer n-grams come out slightly above 0. In a unigram, that means the numbers are not logarithms.
        if (length == 1 && logProbability > 0)
        {
            throw Error("the log probability is above 0", "write probabilities as base-10 logarithms");
        }

        int node = NGramTrie.Root;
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
                if (id < 0)
                {
                    throw Error($"the word '{word}' is not among the 1-grams", CopyAgainFix);
                }

                previousNGram[i] = (vocabulary[id], node, trie.GetOrAddChild(node, id));
            }

            node = previousNGram[i].Node;
        }

        float backOff = rest.IsEmpty ? 0 : ParseLogValue(rest, "a back-off weight");
        if (!trie.HasProbability(node))
        {
            trie.SetLogProbability(node, logProbability);
            trie.SetBackOff(node, isHighestOrder ? 0 : backOff);
            NormalForms.AddFirst(node);
        }
        else if (Ascii.IsValid(line.Text) || !NormalForms.TryAddRepeat(node, logProbability, backOff))
        {
            string words = Excerpt(string.Join(' ', previousNGram.Take(length).Select(entry => entry.Word)));
            throw Error($"the {length}-gram '{words}' is listed twice", "remove one, and correct the count in the header");
        }
    }

    private float ParseLogValue(ReadOnlySpan<char> text, string meaning)
    {
        if (!ArpaNumber.TryParse(text, out float value))
        {
            throw Error($"'{Excerpt(text)}' stands in place of {meaning}", CopyAgainFix);
        }

        return value;
    }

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

    private InputException Unexpected(string expected) => IsAtEndOfFile
        ? Error($"the file is cut short before {expected}", CopyAgainFix)
        : Error($"'{Excerpt(line.Text)}' stands in place of {expected}", CopyAgainFix);

    private InputException Error(string cause, string fix) => new(source, cause, fix, line.Number);
}
