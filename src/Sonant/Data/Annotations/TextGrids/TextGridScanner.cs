using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// Reads the values of a Praat text file in turn: numbers, quoted strings and flags such as <c>&lt;exists&gt;</c>. The long form
/// differs from the short only in the captions between the values, which are skipped, as are comments from <c>!</c> to the end
/// of the line. Each method's <c>expected</c> argument names the value for error messages.
/// </summary>
internal sealed class TextGridScanner(string path, string text)
{
    private int position;

    /// <summary>The line on which the last value ended, counted from 1.</summary>
    public int Line { get; private set; } = 1;

    /// <summary>Whether no value is left.</summary>
    public bool AtEnd() => !MoveToValue();

    public double ReadTime(string expected) => AnnotationFields.ParseSeconds(ReadToken(expected), path, Line);

    public int ReadCount(string expected)
    {
        string token = ReadToken(expected);
        if (!AnnotationFields.TryParseNumber(token, out double count) || count is < 0 or > int.MaxValue
            || !double.IsInteger(count))
        {
            throw UnexpectedTokenError(token, expected);
        }

        return (int)count;
    }

    public bool ReadFlag(string expected) => ReadToken(expected) switch
    {
        "<exists>" => true,
        "<absent>" => false,
        var token => throw UnexpectedTokenError(token, expected),
    };

    /// <summary>Reads a string in double quotes, which may have several lines, and in which a quote is doubled.</summary>
    public string ReadQuoted(string expected)
    {
        if (!MoveToValue() || text[position] != '"')
        {
            throw UnexpectedTokenError(ReadToken(expected), expected);
        }

        int closingQuote = FindClosingQuote(position);
        if (closingQuote < 0 || !IsEndOfValue(closingQuote + 1))
        {
            const string Fix = "close the text with a quote, and double those inside it";
            throw CreateError($"the quotes of {expected} do not pair up", Fix);
        }

        string value = text[(position + 1)..closingQuote];
        position = closingQuote + 1;
        Line += value.AsSpan().Count('\n');
        return value.Replace("\"\"", "\"", StringComparison.Ordinal);
    }

    /// <summary>An error that names the file and the current line.</summary>
    public InputException CreateError(string cause, string fix) => new(path, cause, fix, Line);

    private InputException UnexpectedTokenError(string token, string expected) => CreateError(
        $"{AnnotationFields.QuoteForMessage(token)} stands where {expected} should be",
        "correct it, or the count of intervals before it");

    // Returns the index of the first later quote that is not doubled, or -1.
    private int FindClosingQuote(int openingQuote)
    {
        int quote = text.IndexOf('"', openingQuote + 1);
        while (quote >= 0 && quote + 1 < text.Length && text[quote + 1] == '"')
        {
            quote = text.IndexOf('"', quote + 2);
        }

        return quote;
    }

    private bool IsEndOfValue(int index) => index == text.Length || char.IsWhiteSpace(text[index]) || text[index] == '!';

    private string ReadToken(string expected)
    {
        if (!MoveToValue())
        {
            const string Fix = "check that the file is whole, and its counts right";
            throw CreateError($"the TextGrid ends where {expected} should be", Fix);
        }

        int start = position;
        SkipUntil(char.IsWhiteSpace);
        return text[start..position];
    }

    // Skips white space, comments, captions such as "xmin =" and indices such as "[3]". Returns false at the end of the text.
    private bool MoveToValue()
    {
        // Whatever follows an equals sign is meant as a value, so a mistyped value is reported on its own line.
        bool followsEqualsSign = false;
        while (position < text.Length)
        {
            char next = text[position];
            if (next == '=')
            {
                followsEqualsSign = true;
                position++;
            }
            else if (next == '\n')
            {
                Line++;
                position++;
            }
            else if (char.IsWhiteSpace(next))
            {
                position++;
            }
            else if (next == '!')
            {
                SkipUntil(character => character == '\n');
            }
            else if (followsEqualsSign || char.IsAsciiDigit(next) || next is '"' or '<' or '-' or '+' or '.')
            {
                return true;
            }
            else if (next == '[')
            {
                SkipUntil(character => character is ']' or '\n');
            }
            else
            {
                SkipUntil(character => char.IsWhiteSpace(character) || character is '=' or '[' or '<');
            }
        }

        return false;
    }

    private void SkipUntil(Func<char, bool> isStop)
    {
        while (position < text.Length && !isStop(text[position]))
        {
            position++;
        }
    }
}
