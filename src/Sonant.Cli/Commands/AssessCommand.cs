using System.CommandLine;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Cli.Commands;

internal sealed class AssessCommand : SonantCommand
{
    private static readonly AssessmentOptions Defaults = new();

    private readonly CorpusInput input = new("INPUT", "Audio files or corpus folders, with the texts that were to be read.");
    private readonly ModelInput sources = ModelInput.OrBundled();
    private readonly TextOption text = new("What was to be read, when INPUT is one recording.");

    private readonly ChoiceOption<Format> format = new(
        "--format", "By default, what the extension of -o names; textgrid when -o has none; else table.");

    private readonly Option<string> expected = OptionChecks.Text(
        "--expected", "FILE", "A table of each utterance's words and their phones, instead of transcripts and a lexicon.");

    private readonly Option<string> distractors = OptionChecks.Text(
        "--distractors", "FILE", "Known mispronunciations, in the form of a lexicon. A word that is said so is rejected.");

    private readonly Option<string> output = OptionChecks.Output(
        "PATH", "The file to write, or the folder for TextGrids; standard output by default.");

    private readonly Option<double?> threshold = OptionChecks.Number<double>(
        "--threshold", $"The least score at which a word is accepted; {Defaults.Threshold} by default.", 0, 10);

    public AssessCommand()
        : base("assess", "Score how well each word and phone of a text was pronounced.") =>
        Declare([input.Paths], [.. sources.Options, text, expected, threshold, distractors, format, output, .. input.Options]);

    private enum Format
    {
        Json = AssessmentFormat.Json,
        Tsv = AssessmentFormat.Tsv,
        TextGrid = AssessmentFormat.TextGrid,
        Table,
    }

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        OptionChecks.Refuse(parsed, parsed.GetValue(expected) is null ? [] : [text], "does not go with --expected");
        Corpus corpus = text.Load(parsed, input, terminal);
        (string? path, Format chosen) = Destination(parsed, corpus);
        SpeechModel model = sources.LoadOrBundled(parsed);
        Lexicon? mistakes = parsed.GetValue(distractors) is { } mistakesPath ? model.LoadLexicon(mistakesPath) : null;
        terminal.Report(mistakes?.Problems ?? []);
        var assessor = new Assessor(model, new AssessmentOptions
        {
            Lexicon = sources.LoadLexicon(parsed, model, terminal),
            Expected = parsed.GetValue(expected) is { } table ? RatingFile.LoadExpected(table) : null,
            Distractors = mistakes,
            Threshold = parsed.GetValue(threshold) ?? Defaults.Threshold,
            Threads = Threads(parsed),
        });

        AssessmentResult result = terminal.ShowProgress(progress => assessor.Assess(corpus, progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        OutputChecks.RequireAny(result.Utterances.Count);
        if (chosen == Format.Table)
        {
            AssessmentTable.Write(terminal.Output, result.Utterances, terminal.IsInteractive);
        }
        else if (path is null)
        {
            AssessmentFile.Write(terminal.Output, result.Utterances, (AssessmentFormat)chosen);
        }
        else
        {
            IReadOnlyList<Problem> problems = AssessmentFile.Save(path, result.Utterances, (AssessmentFormat)chosen);
            terminal.ReportWritten(path, result.Utterances.Count, problems);
        }
    }

    private (string? Path, Format Format) Destination(ParseResult parsed, Corpus corpus)
    {
        string? path = parsed.GetValue(output);
        Format? named = path is null ? Format.Table
            : OutputChecks.IsFolder(path) ? Format.TextGrid
            : ChoiceOption<Format>.Find(Path.GetExtension(path).TrimStart('.'));
        Format chosen = parsed.GetValue(format) ?? named ?? Format.Table;
        if (chosen == Format.Table && path is not null)
        {
            throw new UsageException("The table is for the screen; give --format json, tsv or textgrid, or such an extension.");
        }

        if (chosen == Format.TextGrid)
        {
            OutputChecks.EnsureTextGrids(path, corpus.Utterances.Count > 1);
        }
        else
        {
            OutputChecks.Ensure(path, parsed, output);
        }

        return (path, chosen);
    }
}
