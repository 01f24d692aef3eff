using Sonant.IO;

namespace Sonant.Text;

/// <summary>Reads the lexicons of CMUdict, Sphinx, Kaldi, HTK and the Montreal Forced Aligner.</summary>
internal sealed class LexiconReader
{
    private const string LineFormatFix = "write a word and its phones on each line, separated by spaces";

    private readonly string path;
    private readonly List<TextLine> lines;
    private readonly LexiconLayout layout;
    private readonly LexiconBuilder builder = new();
    private readonly List<Problem> problems = [];

    private LexiconReader(string path)
    {
        this.path = path;
        lines = [.. TextFile.ReadLines(path).Select(WithoutComment).Where(line => line.Text.Length > 0).SkipWhile(IsHeader)];
        layout = new LexiconLayout(lines);
    }

    public static (LexiconTable Table, Problem[] Problems) Read(string path, LexiconOptions options)
    {
        var reader = new LexiconReader(path);
        reader.ThrowIfOtherFormat();
        reader.lines.ForEach(reader.ReadEntry);
        reader.ThrowIfImplausible();
        bool dropStress = !options.KeepStress && Arpabet.HasStressDigits(reader.builder.CountPhoneOccurrences());
        return (reader.builder.Build(dropStress ? Arpabet.WithoutStress : phone => phone), [.. reader.problems]);
    }

    // One # or ; may begin a word, as in CMUdict's "#sharp-sign" and ";semi-colon".
    private static TextLine WithoutComment(TextLine line)
    {
        string text = line.Text;
        if (text is "#" or ['#', '#' or ' ' or '\t', ..] or [';', ';', ..])
        {
            return line with { Text = "" };
        }

        for (int hash = text.IndexOf('#', 1); hash > 0; hash = text.IndexOf('#', hash + 1))
        {
            if (char.IsWhiteSpace(text[hash - 1]))
            {
                return line with { Text = text[..hash].TrimEnd() };
            }
        }

        return line;
    }

    private static bool IsHeader(TextLine line) => line.Text.ToLowerInvariant().Split([' ', '\t'], 3) is
    [
        "word" or "words" or "orthography" or "spelling",
        "pronunciation" or "phones" or "phonemes" or "transcription" or "ipa" or "probability",
        ..
    ];

    private static string WithoutVariantNumber(string word) =>
        word[^1] == ')' && word.LastIndexOf('(') is > 0 and var open
        && word.AsSpan()[(open + 1)..^1] is { IsEmpty: false } number && !number.ContainsAnyExceptInRange('0', '9')
            ? word[..open]
            : word;

    private void ThrowIfOtherFormat()
    {
        if (lines.Count == 0)
        {
            throw new InputException(path, "the lexicon is empty", LineFormatFix);
        }

        if (lines.Exists(line => line.Text is @"\data\" or @"\1-grams:"))
        {
            throw new InputException(path, "this is an ARPA language model, not a lexicon", "name a pronunciation lexicon");
        }

        if (lines[0].Text is "{" or "[" or ['{' or '[', '"' or '{', ..] or ['<', '?', ..])
        {
            throw new InputException(path, "this looks like JSON or XML, not a lexicon", LineFormatFix);
        }

        string[][] sample = [.. lines.Where((_, i) => i % (1 + (lines.Count / 1000)) == 0).Select(line => line.SplitFields())];
        bool Mostly(Func<string[], bool> test) => sample.Count(test) > sample.Length / 2;
        foreach ((char separator, string name) in new[] { (',', "comma"), (';', "semicolon"), ('|', "bar") })
        {
            if (Mostly(fields => fields[0].IndexOf(separator, 1) > 0 || (fields is [_, [var only], _, ..] && only == separator)))
            {
                throw new InputException(path, $"this looks like a {name}-separated table, not a lexicon", LineFormatFix);
            }
        }

        if (Mostly(fields => fields[0] is ['"', .., '"'] || fields is [_, ['"', ..], .., [.., '"']]))
        {
            throw new InputException(path, "this looks like a table with quoted cells", "save it without the quotation marks");
        }

        if (Mostly(fields => fields.Length == 1))
        {
            throw new InputException(path, "this looks like a list of words without phones, not a lexicon", LineFormatFix);
        }
    }

    private void ThrowIfImplausible()
    {
        if (problems.Count > builder.EntryCount)
        {
            Problem first = problems[0];
            string cause = $"this does not look like a lexicon: {problems.Count} of its {lines.Count} lines are malformed";
            throw new InputException(path, $"{cause}, and here {first.Cause}", first.Fix, first.Line);
        }

        // Even a set of whole syllables with their tones is small beside its lexicon.
        if (builder.PhoneCount > Math.Max(500, builder.EntryCount / 2))
        {
            string cause = $"its {builder.EntryCount} lines have {builder.PhoneCount} different phones";
            throw new InputException(path, $"this looks like text, or phones with no spaces between them: {cause}", LineFormatFix);
        }
    }

    private void ReadEntry(TextLine line)
    {
        void Skip(string cause, string fix) => problems.Add(new Problem(path, cause, fix, line.Number));

        string[] fields = line.SplitFields();
        if (layout.HasTabAfterWord && line.Text.IndexOf('\t') is > 0 and var tab && !LexiconLayout.FieldEndsWithTab(line.Text, 0, out _))
        {
            Skip($"the word '{line.Text[..tab]}' holds a space", "join its parts with _, or give each its own line");
            return;
        }

        // HTK puts the word's printed form in brackets before the phones.
        string word = fields[0];
        ReadOnlySpan<string> rest = fields.AsSpan(fields is [_, ['[', .., ']'], _, ..] && word[0] != '[' ? 2 : 1);
        int columns = layout.CountProbabilityColumns(line.Text, rest);
        double probability = columns > 0 ? LexiconLayout.ParseNumber(rest[0]) : 1;
        if (!LexiconTable.IsProbability(probability))
        {
            Skip($"'{word}' has '{rest[0]}' for its probability", "write a number above 0 and at most 1 before the phones");
            return;
        }

        ReadOnlySpan<string> phones = rest[columns..];
        if (phones.IsEmpty)
        {
            Skip($"'{word}' has no phones", LineFormatFix);
            return;
        }

        foreach (string phone in phones)
        {
            if (LexiconLayout.IsRealNumber(phone))
            {
                Skip($"'{word}' has the number {phone} among its phones", "write 1 or 4 probabilities, before the phones");
                return;
            }
        }

        builder.Add(WithoutVariantNumber(word), phones, probability);
    }
}
