using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>The formats without times: <c>id token token ...</c>, and sclite's trn, <c>token token ... (id)</c>.</summary>
internal static partial class TranscriptFormat
{
    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        foreach (Annotation annotation in annotations)
        {
            IEnumerable<string> tokens = annotation.Tiers[0].Intervals.Select(interval => AnnotationFields.FormatToken(interval.Label));
            writer.Write(string.Join(' ', tokens.Prepend(AnnotationFields.FormatId(annotation.Id))) + "\n");
        }
    }

    /// <summary>Whether the lines are trn. Less evidence is needed if the file is <paramref name="hasTrnExtension"/> as one.</summary>
    public static bool IsTrn(List<TextLine> lines, bool hasTrnExtension) =>
        lines.Count(line => TrnIdPattern().IsMatch(line.Text)) > (hasTrnExtension ? 0 : lines.Count / 2);

    public static IReadOnlyList<Annotation> ReadText(string path, List<TextLine> lines) =>
        Read(path, lines, line => (line.SplitFields()[0], line.SplitFields()[1..]));

    public static IReadOnlyList<Annotation> ReadTrn(string path, List<TextLine> lines) => Read(path, lines, line =>
    {
        if (TrnIdPattern().Match(line.Text) is not { Success: true } id)
        {
            throw new InputException(path, "the line does not end with an id, as the others do", "add it as '(id)'", line.Number);
        }

        string[] tokens = AnnotationFields.SplitWords(line.Text[..id.Index]);
        return tokens.Contains("{") && tokens.Contains("/")
            ? throw new InputException(path, "alternatives like '{ a / b }' are not supported", "keep one of them", line.Number)
            : (id.Groups[1].Value, tokens);
    });

    private static List<Annotation> Read(string path, List<TextLine> lines, Func<TextLine, (string Id, string[] Tokens)> parse)
    {
        var annotations = new List<Annotation>();
        var firstLines = new Dictionary<string, int>();
        foreach (TextLine line in lines)
        {
            (string id, string[] tokens) = parse(line);
            if (!firstLines.TryAdd(id, line.Number))
            {
                string cause = $"the id {AnnotationFields.QuoteForMessage(id)} is also on line {firstLines[id]}";
                throw new InputException(path, cause, "give each utterance one line, with an id of its own", line.Number);
            }

            Interval[] intervals = [.. tokens.Select(token => new Interval(0, 0, token))];
            annotations.Add(new Annotation(id, 0, [new Tier(AnnotationFields.UnnamedTier, intervals)]));
        }

        return annotations;
    }

    // Sphinx's decoders put a score after the id.
    [GeneratedRegex(@"(?<!\S)\(\s*([^\s()]+)(?:\s+-?\d+)?\s*\)$")]
    private static partial Regex TrnIdPattern();
}
