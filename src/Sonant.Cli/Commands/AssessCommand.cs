using System.CommandLine;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant assess</c>: pronunciation scores of read speech, by <see cref="Assessor"/>.</summary>
internal sealed class AssessCommand : SonantCommand
{
    private static readonly AssessmentOptions Defaults = new();

    private readonly CorpusOptionSet corpusOptions = new(
        "INPUT", "Audio files or corpus folders, with the texts that were to be read.");

    private readonly ModelOptionSet modelOptions = new();
    private readonly TranscriptOption transcript = new("The text that was to be read, when INPUT is one recording.");

    private readonly PathOption output = PathOption.MainOutput(
        "PATH", "The file to write, or the folder for TextGrids; standard output by default.");

    private readonly ChoiceOption<OutputFormat> format = new(
        "--format",
        "The output's format. By default the extension of -o chooses it, a folder gets TextGrids, and standard output gets "
        + "the table.");

    private readonly PathOption expected = PathOption.Input(
        "--expected", "FILE", "A table of each utterance's words and phones, to use instead of transcripts and a lexicon.");

    private readonly PathOption distractors = PathOption.Input(
        "--distractors", "FILE", "Known mispronunciations, in the form of a lexicon. A word that is said so is rejected.");

    private readonly Option<double?> threshold = OptionFactory.Number<double>(
        "--threshold", $"The lowest score at which a word is accepted; {Defaults.Threshold} by default.", 0, 10);

    public AssessCommand()
        : base("assess", "Score how well each word and phone of a text was pronounced.") =>
        Declare(
            [corpusOptions.Paths],
            OptionGroup.Everyday([output, format, transcript, .. modelOptions.Options]),
            new("Scoring", [threshold, expected, distractors]),
            corpusOptions.Group);

    // The library's file formats, and the table for the screen.
    private enum OutputFormat
    {
        Json = AssessmentFormat.Json,
        Tsv = AssessmentFormat.Tsv,
        TextGrid = AssessmentFormat.TextGrid,
        Table,
    }

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        if (parsed.Has(expected))
        {
            parsed.Refuse([transcript], "does not go with --expected");
        }

        Corpus corpus = transcript.LoadCorpus(parsed, corpusOptions, terminal);
        string? path = parsed.GetValue(output);
        OutputFormat chosenFormat = parsed.GetValue(format) ?? DefaultFormatFor(path);
        CheckOutput(parsed, chosenFormat, corpus);
        Assessor assessor = CreateAssessor(parsed, terminal);

        AssessmentResult result = terminal.ShowProgress(progress => assessor.Assess(corpus, progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        OutputGuard.RequireResults(result.Utterances.Count);
        if (chosenFormat == OutputFormat.Table)
        {
            AssessmentTable.Write(terminal.Output, result.Utterances, terminal.IsInteractive);
        }
        else if (path is null)
        {
            AssessmentFile.Write(terminal.Output, result.Utterances, (AssessmentFormat)chosenFormat);
        }
        else
        {
            IReadOnlyList<Problem> problems = AssessmentFile.Save(path, result.Utterances, (AssessmentFormat)chosenFormat);
            terminal.ReportWritten(path, result.Utterances.Count, problems);
        }
    }

    private static OutputFormat DefaultFormatFor(string? path) => path switch
    {
        null => OutputFormat.Table,
        _ when OutputGuard.IsFolder(path) => OutputFormat.TextGrid,
        _ => ChoiceOption<OutputFormat>.FindByExtension(path) ?? OutputFormat.Table,
    };

    private void CheckOutput(ParseResult parsed, OutputFormat chosenFormat, Corpus corpus)
    {
        if (chosenFormat == OutputFormat.Table && parsed.Has(output))
        {
            throw new UsageException("The table is for the screen; give --format json, tsv or textgrid, or such an extension.");
        }

        if (chosenFormat != OutputFormat.TextGrid)
        {
            OutputGuard.CheckFile(parsed, output);
        }
        else
        {
            AnnotationFormatRow textGrid = AnnotationFormatTable.Default.RowOf(AnnotationFormat.TextGrid);
            OutputGuard.CheckPerRecording(parsed.GetValue(output), textGrid, hasSeveralResults: corpus.Utterances.Count > 1);
        }
    }

    private Assessor CreateAssessor(ParseResult parsed, Terminal terminal)
    {
        SpeechModel model = modelOptions.LoadModelOrBundled(parsed);
        Lexicon? mispronunciations = null;
        if (parsed.GetValue(distractors) is { } distractorPath)
        {
            mispronunciations = model.LoadLexicon(distractorPath);
            terminal.Report(mispronunciations.Problems);
        }

        return new Assessor(model, new AssessmentOptions
        {
            Lexicon = modelOptions.LoadLexicon(parsed, model, terminal),
            Expected = parsed.GetValue(expected) is { } expectedPath ? RatingFile.LoadExpected(expectedPath) : null,
            Distractors = mispronunciations,
            Threshold = parsed.GetValue(threshold) ?? Defaults.Threshold,
            Threads = Threads(parsed),
        });
    }
}
