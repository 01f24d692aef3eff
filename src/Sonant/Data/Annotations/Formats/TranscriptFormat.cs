using System.Text.RegularExpressions;
using Sonant.IO;
using static Sonant.Annotations.AnnotationFields;

namespace Sonant.Annotations;

/// <summary>
/// The formats with a line for each utterance and no times: Kaldi's text, <c>id token token ...</c>, and sclite's trn,
/// <c>token token ... (id)</c>.
/// </summary>
internal static partial class TranscriptFormat
{
    public static void WriteText(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        foreach (Annotation annotation in annotations)
        {
            IEnumerable<string> tokens = annotation.Tiers[0].Intervals.Select(interval => FormatToken(interval.Label));
            writer.Write(string.Join(' ', tokens.Prepend(FormatId(annotation.Id))) + "\n");
        }
    }

    /// <summary>
    /// Whether the source is trn. The majority of its lines decides, so that a malformed line is reported and does not change
    /// the format. A file that is named <c>.trn</c> needs only one line that ends with an id.
    /// </summary>
    public static bool IsTrn(AnnotationSource source, bool hasTrnExtension)
    {
        int linesWithId = source.Lines.Count(line => TrnIdPattern().IsMatch(line.Text));
        return linesWithId > (hasTrnExtension ? 0 : source.Lines.Count / 2);
    }

    public static IReadOnlyList<Annotation> ReadText(AnnotationSource source) => Read(source, ParseTextLine);

    public static IReadOnlyList<Annotation> ReadTrn(AnnotationSource source) =>
        Read(source, line => ParseTrnLine(source.Name, line));

    private static (string Id, string[] Tokens) ParseTextLine(TextLine line)
    {
        string[] fields = line.SplitFields();
        return (fields[0], fields[1..]);
    }

    private static (string Id, string[] Tokens) ParseTrnLine(string path, TextLine line)
    {
        Match id = TrnIdPattern().Match(line.Text);
        if (!id.Success)
        {
            throw new InputException(path, "the line does not end with an id, as the others do", "add it as '(id)'", line.Number);
        }

        string[] tokens = SplitWords(line.Text[..id.Index]);
        if (tokens.Contains("{") && tokens.Contains("/"))
        {
            throw new InputException(path, "alternatives like '{ a / b }' are not supported", "keep one of them", line.Number);
        }

        return (id.Groups[1].Value, tokens);
    }

    private static List<Annotation> Read(AnnotationSource source, Func<TextLine, (string Id, string[] Tokens)> parseLine)
    {
        var annotations = new List<Annotation>();
        var lineNumberById = new Dictionary<string, int>();
        foreach (TextLine line in source.Lines)
        {
            (string id, string[] tokens) = parseLine(line);
            if (!lineNumberById.TryAdd(id, line.Number))
            {
                string cause = $"the id {QuoteForMessage(id)} is also on line {lineNumberById[id]}";
                throw new InputException(source.Name, cause, "give each utterance one line, with an id of its own", line.Number);
            }

            Interval[] intervals = [.. tokens.Select(token => new Interval(0, 0, token))];
            annotations.Add(new Annotation(id, 0, [new Tier(UnnamedTier, intervals)]));
        }

        return annotations;
    }

    // Matches "(id)" at the end of a line, or "(id -1234)", since Sphinx's decoders put a score after the id.
    [GeneratedRegex(@"(?<!\S)\(\s*([^\s()]+)(?:\s+-?\d+)?\s*\)$")]
    private static partial Regex TrnIdPattern();
}
