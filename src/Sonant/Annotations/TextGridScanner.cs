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

    public double Time(string what) => Fields.ParseSeconds(Word(what), path, Line);

    public int Count(string what)
    {
        string word = Word(what);
        return Fields.IsNumber(word, out double count) && count is >= 0 and <= int.MaxValue && double.IsInteger(count)
            ? (int)count
            : throw Unexpected(word, what);
    }

    public bool Flag(string what) => Word(what) switch
    {
        "<exists>" => true,
        "<absent>" => false,
        var word => throw Unexpected(word, what),
    };

    public string Quoted(string what)
    {
        if (!MoveToValue() || text[position] != '"')
        {
            throw Unexpected(Word(what), what);
        }

        int start = position + 1;
        do
        {
            position = text.IndexOf('"', position + 1) + 1;
        }
        while (position > 0 && position < text.Length && text[position] == '"');

        if (position == 0 || (position < text.Length && !char.IsWhiteSpace(text[position]) && text[position] != '!'))
        {
            throw Malformed($"the quotes of {what} do not pair up", "close the text with a quote, and double those inside it");
        }

        string value = text[start..(position - 1)];
        Line += value.AsSpan().Count('\n');
        return value.Replace("\"\"", "\"", StringComparison.Ordinal);
    }

    public InputException Malformed(string cause, string fix) => new(path, cause, fix, Line);

    private InputException Unexpected(string word, string what) =>
        Malformed($"{Fields.Shown(word)} stands where {what} should be", "correct it, or the count of intervals before it");

    private string Word(string what)
    {
        if (!MoveToValue())
        {
            throw Malformed($"the TextGrid ends where {what} should be", "check that the file is whole, and its counts right");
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
