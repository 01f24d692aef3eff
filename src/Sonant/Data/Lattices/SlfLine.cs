using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Lattices;

/// <summary>
/// The <c>name=value</c> fields of one line in HTK's Standard Lattice Format. A field that has a long and a short name, such as
/// <c>WORD</c> and <c>W</c>, is looked up by the short one.
/// </summary>
internal sealed partial class SlfLine
{
    // A larger time or score is taken for an error.
    private const double MaxMagnitude = 1e15;

    private static readonly Dictionary<string, string> ShortNames = new()
    {
        ["UTTERANCE"] = "U",
        ["NODES"] = "N",
        ["LINKS"] = "L",
        ["time"] = "t",
        ["WORD"] = "W",
        ["START"] = "S",
        ["END"] = "E",
        ["acoustic"] = "a",
        ["language"] = "l",
    };

    private readonly Dictionary<string, string> fields = [];
    private readonly string source;

    /// <exception cref="InputException">Part of the line is not a field.</exception>
    public SlfLine(string source, TextLine line)
    {
        this.source = source;
        LineNumber = line.Number;
        int parsedLength = 0;
        foreach (Match match in FieldPattern().Matches(line.Text))
        {
            string name = match.Groups[1].Value;
            fields[ShortNames.GetValueOrDefault(name, name)] = match.Groups[2].Value;
            parsedLength = match.Index + match.Length;
        }

        if (parsedLength < line.Text.Length)
        {
            throw MalformedError($"{AnnotationFields.QuoteForMessage(line.Text[parsedLength..])} is not a name=value field");
        }
    }

    public int LineNumber { get; }

    public bool HasField(string name) => fields.ContainsKey(name);

    /// <summary>Returns a field's text without quotes and escapes, or null if the line lacks the field.</summary>
    public string? GetText(string name) => fields.TryGetValue(name, out string? raw) ? Unescape(raw) : null;

    /// <summary>Returns a required field that is an integer from 0 up to but not including <paramref name="limit"/>.</summary>
    public int GetIndex(string name, int limit)
    {
        if (!fields.TryGetValue(name, out string? text))
        {
            throw MalformedError($"the line has no {name}= field");
        }

        if (!int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) || value >= limit)
        {
            throw MalformedError($"{name}={AnnotationFields.QuoteForMessage(text)} is not a whole number below {limit}");
        }

        return value;
    }

    /// <summary>Returns a field that is a finite number, or null if the line lacks the field.</summary>
    public double? GetReal(string name)
    {
        if (!fields.TryGetValue(name, out string? text))
        {
            return null;
        }

        if (AnnotationFields.TryParseNumber(text, out double value) && Math.Abs(value) < MaxMagnitude)
        {
            return value;
        }

        throw MalformedError($"{name}={AnnotationFields.QuoteForMessage(text)} is not a number");
    }

    /// <summary>Creates an error that points at this line.</summary>
    public InputException MalformedError(string cause) =>
        new(source, cause, "give a whole lattice in HTK's Standard Lattice Format", LineNumber);

    private static string Unescape(string raw)
    {
        bool isQuoted = raw is ['"', .., '"'] or ['\'', .., '\''];
        string text = isQuoted ? raw[1..^1] : raw;
        return text.Contains('\\') ? EscapePattern().Replace(text, DecodeEscape) : text;
    }

    // HTK writes the UTF-8 bytes of a letter outside ASCII as octal escapes, so a run of those is decoded as a whole.
    private static string DecodeEscape(Match escape)
    {
        Group octalBytes = escape.Groups[1];
        if (!octalBytes.Success)
        {
            return escape.Groups[2].Value;
        }

        return Encoding.UTF8.GetString([.. octalBytes.Captures.Select(octal => Convert.ToByte(octal.Value, fromBase: 8))]);
    }

    // The groups are the name and the value. A value is a string in double quotes, or runs to the next unescaped white space.
    [GeneratedRegex("""\G(\w+)=("(?:\\.|[^"\\])*"(?!\S)|(?:\\.|\S)+)\s*""")]
    private static partial Regex FieldPattern();

    // Matches a run of octal escapes (group 1), or a backslash before any other character (group 2).
    [GeneratedRegex(@"(?:\\([0-3][0-7][0-7]))+|\\(.)")]
    private static partial Regex EscapePattern();
}
