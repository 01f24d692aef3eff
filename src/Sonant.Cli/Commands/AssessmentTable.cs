using Sonant.Assessment;
using Spectre.Console;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

/// <summary>Assessments laid out for reading, in colour on a terminal. No fact is told by colour alone.</summary>
internal static class AssessmentTable
{
    private const double Wrong = 1;

    public static void Write(TextWriter writer, IEnumerable<UtteranceAssessment> utterances, bool isTerminal)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isTerminal ? AnsiSupport.Detect : AnsiSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = isTerminal ? console.Profile.Width : 200;
        foreach (UtteranceAssessment utterance in utterances)
        {
            console.WriteLine(
                Invariant($"{utterance.Id}: accuracy {utterance.Accuracy:0.0}, {100 * utterance.Completeness:0}% read, ")
                + Invariant($"{utterance.WordsCorrectPerMinute:0} words correct a minute")
                + (utterance.IsCalibrated ? "" : " (uncalibrated)") + (utterance.Reason is { } reason ? $"; {reason}" : ""));
            Grid grid = new Grid().AddColumns(4);
            grid.Columns[1].RightAligned();
            foreach (AssessedWord word in utterance.Words)
            {
                string colour =
                    word.Verdict switch { WordVerdict.Accepted => "green", WordVerdict.Rejected => "red", _ => "grey" };
                string phones = string.Join(' ', word.Phones.Select(phone => Phone(phone, word.Verdict)));
                grid.AddRow(
                    $"  [{colour}]{Markup.Escape(word.Word)}[/]",
                    Invariant($"{word.Score:0.0}"),
                    $"[{colour}]{word.Verdict.ToString().ToLowerInvariant()}[/]",
                    phones + (word.Mispronunciation is { } heard ? $"  (heard as {Markup.Escape(heard)})" : ""));
            }

            console.Write(grid);
        }
    }

    private static string Phone(AssessedPhone phone, WordVerdict verdict)
    {
        string doubt = Markup.Escape(Invariant($"{phone.Phone}({phone.Score:0.0}, like {phone.Substitute})"));
        return phone.Score >= AssessmentFile.ShowSubstituteBelow || verdict == WordVerdict.Skipped
            ? Markup.Escape(phone.Phone)
            : $"[{(phone.Score < Wrong ? "red" : "yellow")}]{doubt}[/]";
    }
}
