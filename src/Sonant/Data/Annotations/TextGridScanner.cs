using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// The values of a Praat text file: numbers, quoted strings and flags such as <c>&lt;exists&gt;</c>. The long form differs from
/// the short only in the captions between them, which are skipped, as are comments from <c>!</c> to the end of the line.
/// </summary>
internal sealed class TextGridScanner(string path, string text)
{
    private int position;

    /// <summary>The line on which the last value ended.</summary>
    public int Line { get; private set; } = 1;

    public bool AtEnd() => !MoveToValue();

    public double ReadTime(string expected) => AnnotationFields.ParseSeconds(ReadToken(expected), path, Line);

    public int ReadCount(string expected)
    {
        string word = ReadToken(expected);
        return AnnotationFields.TryParseNumber(word, out double count) && count is >= 0 and <= int.MaxValue && double.IsInteger(count)
            ? (int)count
            : throw UnexpectedTokenError(word, expected);
    }

    public bool ReadFlag(string expected) => ReadToken(expected) switch
    {
        "<exists>" => true,
        "<absent>" => false,
        var word => throw UnexpectedTokenError(word, expected),
    };

    public string ReadQuoted(string expected)
    {
        if (!MoveToValue() || text[position] != '"')
        {
            throw UnexpectedTokenError(ReadToken(expected), expected);
        }

        int start = position + 1;
        do
        {
            position = text.IndexOf('"', position + 1) + 1;
        }
        while (position > 0 && position < text.Length && text[position] == '"');

        if (position == 0 || (position < text.Length && !char.IsWhiteSpace(text[position]) && text[position] != '!'))
        {
            throw CreateError($"the quotes of {expected} do not pair up", "close the text with a quote, and double those inside it");
        }

        string value = text[start..(position - 1)];
        Line += value.AsSpan().Count('\n');
        return value.Replace("\"\"", "\"", StringComparison.Ordinal);
    }

    public InputException CreateError(string cause, string fix) => new(path, cause, fix, Line);

    private InputException UnexpectedTokenError(string token, string expected) =>
        CreateError($"{AnnotationFields.QuoteForMessage(token)} stands where {expected} should be", "correct it, or the count of intervals before it");

    private string ReadToken(string expected)
    {
        if (!MoveToValue())
        {
            throw CreateError($"the TextGrid ends where {expected} should be", "check that the file is whole, and its counts right");
        }

        int start = position;
        SkipUntil(char.IsWhiteSpace);
        return text[start..position];
    }

    private bool MoveToValue()
    {
        // Whatever follows an equals sign is meant as a value, so a mistyped one is named on its own line.
        bool assigned = false;
        while (position < text.Length)
        {
            char next = text[position];
            if (char.IsWhiteSpace(next) || next == '=')
            {
                assigned |= next == '=';
                Line += next == '\n' ? 1 : 0;
                position++;
            }
            else if (next == '!')
            {
                SkipUntil(each => each == '\n');
            }
            else if (assigned || char.IsAsciiDigit(next) || next is '"' or '<' or '-' or '+' or '.')
            {
                return true;
            }
            else if (next == '[')
            {
                SkipUntil(each => each is ']' or '\n');
            }
            else
            {
                SkipUntil(each => char.IsWhiteSpace(each) || each is '=' or '[' or '<');
            }
        }

        return false;
    }

    private void SkipUntil(Func<char, bool> stops)
    {
        while (position < text.Length && !stops(text[position]))
        {
            position++;
        }
    }
}
