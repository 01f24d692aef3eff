using System.Text;
using Sonant.Evaluation;
using Spectre.Console.Rendering;
using static System.FormattableString;

namespace Sonant.Cli.Output;

/// <summary>
/// Lays out an utterance's errors as sclite does, on three lines: the reference, the hypothesis, and S, D or I under each error.
/// </summary>
internal static class EditAlignmentText
{
    private const int MaxLineWidth = 100;

    private static readonly string[] LineHeads = ["REF:", "HYP:", "    "];

    public static void Append(StringBuilder text, UtteranceErrors utterance)
    {
        (int correct, int substitutions, int deletions, int insertions) = utterance.Counts;
        text.Append(Invariant($"{utterance.Id}  (C {correct}, S {substitutions}, D {deletions}, I {insertions})\n"));

        string[] lines = LineHeads;
        foreach ((string? reference, string? hypothesis) in utterance.Alignment)
        {
            string[] cells = [reference ?? "*", hypothesis ?? "*", ErrorMark(reference, hypothesis)];
            int columnWidth = cells.Max(ScreenWidth);

            // The line of marks is ASCII, so its length is the width of all three lines.
            int usedWidth = lines[^1].Length;
            bool hasColumns = usedWidth > LineHeads[^1].Length;
            if (hasColumns && usedWidth + 1 + columnWidth > MaxLineWidth)
            {
                AppendLines(text, lines);
                lines = LineHeads;
            }

            lines = [.. lines.Zip(cells, (line, cell) => $"{line} {Pad(cell, columnWidth)}")];
        }

        AppendLines(text, lines);
        text.Append('\n');
    }

    private static string ErrorMark(string? reference, string? hypothesis) => (reference, hypothesis) switch
    {
        (null, _) => "I",
        (_, null) => "D",
        _ when reference != hypothesis => "S",
        _ => "",
    };

    private static void AppendLines(StringBuilder text, string[] lines)
    {
        foreach (string line in lines.Where(line => !string.IsNullOrWhiteSpace(line)))
        {
            text.Append(line.TrimEnd()).Append('\n');
        }
    }

    private static string Pad(string cell, int width) => cell + new string(' ', width - ScreenWidth(cell));

    // A combining mark takes no column on a screen, and a Chinese character takes two.
    private static int ScreenWidth(string cell) => new Segment(cell).CellCount();
}
