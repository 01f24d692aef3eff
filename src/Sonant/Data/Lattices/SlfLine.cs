using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Lattices;

/// <summary>
/// The <c>name=value</c> fields of a line in HTK's Standard Lattice Format. Long names are taken as short ones.
/// </summary>
internal sealed partial class SlfLine
{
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
    private readonly string path;

    public SlfLine(string path, TextLine line)
    {
        (this.path, LineNumber) = (path, line.Number);
        int end = 0;
        foreach (Match match in FieldPattern().Matches(line.Text))
        {
            fields[ShortNames.GetValueOrDefault(match.Groups[1].Value, match.Groups[1].Value)] = match.Groups[2].Value;
            end = match.Index + match.Length;
        }

        if (end < line.Text.Length)
        {
            throw MalformedError($"{AnnotationFields.QuoteForMessage(line.Text[end..])} is not a name=value field");
        }
    }

    public int LineNumber { get; }

    public bool HasField(string name) => fields.ContainsKey(name);

    public string? GetText(string name) => fields.TryGetValue(name, out string? raw) ? Unescape(raw) : null;

    /// <summary>A whole number from 0 up to but not including <paramref name="limit"/>.</summary>
    public int GetIndex(string name, int limit) =>
        !fields.TryGetValue(name, out string? text) ? throw MalformedError($"the line has no {name}= field")
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) && value < limit ? value
        : throw MalformedError($"{name}={AnnotationFields.QuoteForMessage(text)} is not a whole number below {limit}");

    public double? GetReal(string name) =>
        !fields.TryGetValue(name, out string? text) ? null
        : AnnotationFields.TryParseNumber(text, out double value) && Math.Abs(value) < 1e15 ? value
        : throw MalformedError($"{name}={AnnotationFields.QuoteForMessage(text)} is not a number");

    public InputException MalformedError(string cause) =>
        new(path, cause, "give a whole lattice in HTK's Standard Lattice Format", LineNumber);

    // HTK writes the bytes of letters outside ASCII as octal escapes.
    private static string Unescape(string raw)
    {
        raw = raw is ['"', .., '"'] or ['\'', .., '\''] ? raw[1..^1] : raw;
        return !raw.Contains('\\') ? raw : EscapePattern().Replace(raw, match => match.Groups[1].Success
            ? Encoding.UTF8.GetString([.. match.Groups[1].Captures.Select(octal => Convert.ToByte(octal.Value, 8))])
            : match.Groups[2].Value);
    }

    [GeneratedRegex("""\G(\w+)=("(?:\\.|[^"\\])*"(?!\S)|(?:\\.|\S)+)\s*""")]
    private static partial Regex FieldPattern();

    [GeneratedRegex(@"(?:\\([0-3][0-7][0-7]))+|\\(.)")]
    private static partial Regex EscapePattern();
}
