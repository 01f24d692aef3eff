using Sonant.Assessment;
using Spectre.Console;
using static System.FormattableString;

namespace Sonant.Cli.Output;

/// <summary>Prints pronunciation scores as a table, in colour on a screen. No fact is told by colour alone.</summary>
internal static class AssessmentTable
{
    // A doubtful phone is red if its score is below this, and otherwise yellow.
    private const double RedPhoneScore = 1;

    // The width, in characters, of a table that does not go to a screen.
    private const int RedirectedWidth = 200;

    public static void Write(TextWriter writer, IEnumerable<UtteranceAssessment> utterances, bool isScreen)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isScreen ? AnsiSupport.Detect : AnsiSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (!isScreen)
        {
            console.Profile.Width = RedirectedWidth;
        }

        foreach (UtteranceAssessment utterance in utterances)
        {
            console.WriteLine(Summary(utterance));
            console.Write(WordGrid(utterance));
        }
    }

    private static string Summary(UtteranceAssessment utterance)
    {
        string calibration = utterance.IsCalibrated ? "" : " (uncalibrated)";
        string reason = utterance.Reason is null ? "" : $"; {utterance.Reason}";
        return Invariant($"{utterance.Id}: accuracy {utterance.Accuracy:0.0}, {100 * utterance.Completeness:0}% read, ")
            + Invariant($"{utterance.WordsCorrectPerMinute:0} words correct a minute{calibration}{reason}");
    }

    // The columns are the word, its score, its verdict and its phones.
    private static Grid WordGrid(UtteranceAssessment utterance)
    {
        Grid grid = new Grid().AddColumns(4);
        grid.Columns[1].RightAligned();
        foreach (AssessedWord word in utterance.Words)
        {
            string colour = ColourOf(word.Verdict);
            string phones = string.Join(' ', word.Phones.Select(phone => PhoneMarkup(phone, word.Verdict)));
            string mispronunciation = word.Mispronunciation is null ? "" : $"  (heard as {Markup.Escape(word.Mispronunciation)})";
            grid.AddRow(
                $"  [{colour}]{Markup.Escape(word.Word)}[/]",
                Invariant($"{word.Score:0.0}"),
                $"[{colour}]{word.Verdict.ToString().ToLowerInvariant()}[/]",
                phones + mispronunciation);
        }

        return grid;
    }

    private static string ColourOf(WordVerdict verdict) => verdict switch
    {
        WordVerdict.Accepted => "green",
        WordVerdict.Rejected => "red",
        _ => "grey",
    };

    // A doubtful phone is shown with its score and the phone that it sounded like.
    private static string PhoneMarkup(AssessedPhone phone, WordVerdict verdict)
    {
        if (phone.Score >= AssessmentFile.ShowSubstituteBelow || verdict == WordVerdict.Skipped)
        {
            return Markup.Escape(phone.Phone);
        }

        string colour = phone.Score < RedPhoneScore ? "red" : "yellow";
        string text = Invariant($"{phone.Phone}({phone.Score:0.0}, like {phone.Substitute})");
        return $"[{colour}]{Markup.Escape(text)}[/]";
    }
}
