using Sonant.IO;

namespace Sonant.Text;

/// <summary>
/// Reads the lexicons of CMUdict, Sphinx, Kaldi, HTK and the Montreal Forced Aligner. A malformed line is skipped and reported;
/// a file of another kind is refused with a message that says what it seems to be.
/// </summary>
internal sealed class LexiconReader
{
    private const string LineFormatFix = "write a word and its phones on each line, separated by spaces";

    // The test for tables and word lists looks at no more than this many lines, spread evenly over the file.
    private const int MaxSampledLines = 1000;

    // A phone set of up to this size is plausible however few entries the lexicon has.
    private const int AlwaysPlausiblePhoneCount = 500;

    // Without tabs, swapped columns are recognised only among more words than this.
    private const int MinWordsToSeeSwap = 5;

    // The Montreal Forced Aligner's training can round a probability to 0, which its reader raises to this.
    private const double ProbabilityForZero = 0.01;

    private static readonly (char Separator, string Name)[] TableSeparators = [(',', "comma"), (';', "semicolon"), ('|', "bar")];

    private readonly string source;
    private readonly List<TextLine> lines;
    private readonly LexiconLayout layout;
    private readonly LexiconBuilder builder = new();
    private readonly List<Problem> problems = [];

    private LexiconReader(IEnumerable<TextLine> fileLines, string source)
    {
        this.source = source;
        List<TextLine> uncommented = [.. fileLines.Select(WithoutComment).Where(line => line.Text.Length > 0)];
        ThrowIfOtherFormat(uncommented);
        lines = LexiconColumns.Normalize(uncommented, source);
        if (lines.Count == 0)
        {
            throw new InputException(source, "the lexicon is empty", LineFormatFix);
        }

        layout = new LexiconLayout(lines);
    }

    /// <summary>Returns the entries, and a problem for each line that was skipped.</summary>
    /// <param name="lines">The file's lines, trimmed and without the blank ones.</param>
    /// <param name="source">The name of the file in messages.</param>
    /// <param name="options">Says whether stress digits are kept.</param>
    public static (LexiconTable Table, Problem[] Problems) Read(
        IEnumerable<TextLine> lines, string source, LexiconOptions options)
    {
        var reader = new LexiconReader(lines, source);
        reader.ThrowIfTableOrWordList();
        foreach (TextLine line in reader.lines)
        {
            reader.ReadEntry(line);
        }

        reader.ThrowIfImplausible();
        bool dropStress = !options.KeepStress && Arpabet.HasStressDigits(reader.builder.CountPhoneOccurrences());
        LexiconTable table = reader.builder.Build(dropStress ? Arpabet.WithoutStress : phone => phone);
        return (table, [.. reader.problems]);
    }

    // A single # or ; at the start need not be a comment: CMUdict has the words "#sharp-sign" and ";semi-colon".
    private static TextLine WithoutComment(TextLine line)
    {
        string text = line.Text;
        if (text is "#" or ['#', '#' or ' ' or '\t', ..] or [';', ';', ..])
        {
            return line with { Text = "" };
        }

        // Later in the line, a comment starts at a # that follows white space.
        for (int hash = text.IndexOf('#', 1); hash > 0; hash = text.IndexOf('#', hash + 1))
        {
            if (char.IsWhiteSpace(text[hash - 1]))
            {
                return line with { Text = text[..hash].TrimEnd() };
            }
        }

        return line;
    }

    // CMUdict and Sphinx number a word's later variants, as in "read(2)".
    private static string WithoutVariantNumber(string word)
    {
        if (word[^1] != ')')
        {
            return word;
        }

        int open = word.LastIndexOf('(');
        ReadOnlySpan<char> digits = word.AsSpan()[(open + 1)..^1];
        bool isVariantNumber = open > 0 && !digits.IsEmpty && !digits.ContainsAnyExceptInRange('0', '9');
        return isVariantNumber ? word[..open] : word;
    }

    // The separator is either inside the first field ("word,W") or a field of its own ("word , W").
    private static bool HasSeparatorAfterWord(string[] fields, char separator) =>
        fields[0].IndexOf(separator, 1) > 0 || (fields is [_, [char secondField], _, ..] && secondField == separator);

    // In a lexicon, lines begin in more ways than they end. With the columns swapped it is the reverse, and either a tab
    // follows the phones, or the first fields recur as inner phones while the last fields recur nowhere else.
    private static bool HasSwappedColumns(TextLine[] sample)
    {
        string[][] rows = Array.ConvertAll(sample, line => line.SplitFields());
        int firstCount = rows.DistinctBy(fields => fields[0]).Count();
        int lastCount = rows.DistinctBy(fields => fields[^1]).Count();
        int phonesBeforeTab = sample.Count(
            line => line.Text.Split('\t', StringSplitOptions.TrimEntries) is [var first, .., var last]
                && first.Contains(' ') && !last.Contains(' '));
        if (lastCount >= firstCount && phonesBeforeTab > rows.Length / 2)
        {
            return true;
        }

        HashSet<string> innerFields = [.. rows.SelectMany(fields => fields.Skip(1).SkipLast(1))];
        return lastCount > Math.Max(firstCount, MinWordsToSeeSwap)
            && rows.Count(fields => innerFields.Contains(fields[0])) > rows.Length / 4
            && rows.Count(fields => innerFields.Contains(fields[^1])) < rows.Length / 4;
    }

    private void ThrowIfOtherFormat(List<TextLine> fileLines)
    {
        if (fileLines.Exists(line => line.Text is @"\data\" or @"\1-grams:"))
        {
            throw new InputException(source, "this is an ARPA language model, not a lexicon", "name a pronunciation lexicon");
        }

        if (fileLines.FirstOrDefault().Text is "{" or "[" or ['{' or '[', '"' or '{', ..] or ['<', '?', ..])
        {
            throw new InputException(source, "this looks like JSON or XML, not a lexicon", LineFormatFix);
        }
    }

    private void ThrowIfTableOrWordList()
    {
        int stride = 1 + (lines.Count / MaxSampledLines);
        TextLine[] sampledLines = [.. lines.Where((_, i) => i % stride == 0)];
        string[][] sample = Array.ConvertAll(sampledLines, line => line.SplitFields());
        bool HoldsForMajority(Func<string[], bool> test) => sample.Count(test) > sample.Length / 2;

        foreach ((char separator, string name) in TableSeparators)
        {
            if (HoldsForMajority(fields => HasSeparatorAfterWord(fields, separator)))
            {
                throw new InputException(source, $"this looks like a {name}-separated table, not a lexicon", LineFormatFix);
            }
        }

        if (HoldsForMajority(fields => fields.Length == 1))
        {
            throw new InputException(source, "this looks like a list of words without phones, not a lexicon", LineFormatFix);
        }

        if (HasSwappedColumns(sampledLines))
        {
            const string Cause = "the columns seem to be swapped: the phones come first, and the word last";
            throw new InputException(source, Cause, "put the word before its phones", lines[0].Number);
        }
    }

    private void ThrowIfImplausible()
    {
        if (problems.Count > builder.EntryCount)
        {
            Problem first = problems[0];
            string cause = $"this does not look like a lexicon: {problems.Count} of its {lines.Count} lines are malformed";
            throw new InputException(source, $"{cause}, and here {first.Cause}", first.Fix, first.Line);
        }

        // Even a phone set of whole syllables with their tones is much smaller than its lexicon.
        if (builder.PhoneCount > Math.Max(AlwaysPlausiblePhoneCount, builder.EntryCount / 2))
        {
            string evidence = $"its {builder.EntryCount} lines have {builder.PhoneCount} different phones";
            throw new InputException(
                source, $"this looks like text, or phones with no spaces between them: {evidence}", LineFormatFix);
        }
    }

    // A line holds the word, HTK's optional output symbol, optional probabilities, and the phones.
    private void ReadEntry(TextLine line)
    {
        void Skip(string cause, string fix) => problems.Add(new Problem(source, cause, fix, line.Number));

        int firstTab = line.Text.IndexOf('\t');
        if (layout.HasTabAfterWord && firstTab > 0 && !LexiconLayout.FieldEndsWithTab(line.Text, 0, out _))
        {
            Skip($"the word '{line.Text[..firstTab]}' holds a space", "join its parts with _, or give each its own line");
            return;
        }

        string[] fields = line.SplitFields();
        string word = fields[0];

        // HTK's output symbol, which is the word's printed form, stands in square brackets.
        bool hasOutputSymbol = fields is [_, ['[', .., ']'], _, ..] && word[0] != '[';
        ReadOnlySpan<string> afterWord = fields.AsSpan(hasOutputSymbol ? 2 : 1);
        int probabilityColumns = layout.CountProbabilityColumns(line.Text, afterWord);
        double probability = probabilityColumns > 0 ? LexiconLayout.ParseNumber(afterWord[0]) : 1;
        if (probability == 0)
        {
            probability = ProbabilityForZero;
        }

        if (!LexiconTable.IsProbability(probability))
        {
            Skip($"'{word}' has '{afterWord[0]}' for its probability", "write a number from 0 to 1 before the phones");
            return;
        }

        ReadOnlySpan<string> phones = afterWord[probabilityColumns..];
        if (phones.IsEmpty)
        {
            Skip($"'{word}' has no phones", LineFormatFix);
            return;
        }

        if (layout.FindExtraColumns(line.Text, fields.Length - phones.Length) is [var first, var second, ..])
        {
            string cells = $"{MessageText.Quote(first)} and {MessageText.Quote(second)}";
            Skip($"'{word}' has an extra column: {cells} cannot both be its phones", LexiconColumns.ExtraColumnFix);
            return;
        }

        foreach (string phone in phones)
        {
            if (LexiconLayout.IsRealNumber(phone))
            {
                Skip($"'{word}' has the number {phone} among its phones", "write up to 4 probabilities, before the phones");
                return;
            }
        }

        builder.Add(WithoutVariantNumber(word), phones, probability);
    }
}
