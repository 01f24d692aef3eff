using System.CommandLine;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;
using Sonant.Text;

namespace Sonant.Cli.Commands;

/// <summary>
/// <c>sonant report</c>: writes an <see cref="HtmlReport"/>. <see cref="ReportJob"/> chooses how labels are made and shown.
/// </summary>
internal sealed class ReportCommand : SonantCommand
{
    private static readonly ReportOptions Defaults = new();

    private readonly CorpusOptionSet corpusOptions = new("INPUT", "Audio files or corpus folders. By default they are aligned.");
    private readonly TranscriptOption transcript = new();
    private readonly ScoringOptionSet scoringOptions = new();

    private readonly ModelOptionSet modelOptions = new(
        "--model",
        $"{ModelOptionSet.DefaultModelDescription} A discovered model shows its units, and an assess model its scores.");

    private readonly PathOption output = PathOption.MainOutput("FILE", "The page to write.", required: true);
    private readonly Option<string> title = OptionFactory.Text("--title", "TEXT", "The heading; by default the name of INPUT.");

    private readonly Option<int?> maxEntries = OptionFactory.Number<int>(
        "--most", $"The maximum number of excerpts or substitutions in a section; {Defaults.Most} by default.", 1, 1000);

    private readonly Option<int?> examples = OptionFactory.Number<int>(
        "--examples", $"The number of examples of each unit, query or substitution; {Defaults.Examples} by default.", 1, 100);

    private readonly Option<bool> units = OptionFactory.Flag("--units", "Show each phone or unit with examples to hear.");

    private readonly PathOption annotations = PathOption.Input(
        "--annotations",
        "PATH",
        "Show these labels instead of aligning: a CTM, TSV, JSON or TextGrid file, or a folder of TextGrids.");

    private readonly PathOption hits = PathOption.Input("--hits", "FILE", "Show the hits that 'sonant search' wrote.");

    private readonly PathOption scores = PathOption.Input(
        "--scores", "FILE", "Show the scores that 'sonant assess' wrote as JSON, or as TSV, which has no times.");

    private readonly PathOption traces = PathOption.RepeatedInput(
        "--trace", "FILE", "Draw a trace of 'sonant train' or 'sonant discover'. Repeat the option to compare runs.");

    private readonly PathOption reference = PathOption.Input(
        "--reference",
        "PATH",
        "The correct labels. The page shows the confusions of --annotations, or else of the phones that the model recognises.");

    public ReportCommand()
        : base("report", "Write one web page on which to see and hear alignments, units, hits, scores and curves.")
    {
        corpusOptions.Paths.Arity = ArgumentArity.ZeroOrMore;
        Declare(
            [corpusOptions.Paths],
            OptionGroup.Everyday(output, title, maxEntries, examples, units),
            new("Running a model on INPUT", ModelRunOptions),
            new("Showing earlier results", [annotations, hits, scores, traces]),
            new("Comparing with a reference", [reference, .. scoringOptions.Options]),
            corpusOptions.Group);
    }

    private IEnumerable<Option> ModelRunOptions => [.. modelOptions.Options, transcript];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        CheckOptionsApply(parsed);
        string path = parsed.GetRequiredValue(output);
        OutputGuard.CheckFile(parsed, output);
        OutputGuard.ReplaceOnly(path, HtmlReport.IsReportFile, "a Sonant report");
        Corpus? corpus = HasRecordings(parsed) ? transcript.LoadCorpus(parsed, corpusOptions, terminal) : null;
        var report = new HtmlReport(corpus, new ReportOptions
        {
            Title = parsed.GetValue(title) ?? DefaultTitle(parsed.GetValue(corpusOptions.Paths) ?? []),
            Most = parsed.GetValue(maxEntries) ?? Defaults.Most,
            Examples = parsed.GetValue(examples) ?? Defaults.Examples,
            Threads = Threads(parsed),
        });
        try
        {
            AddSections(report, corpus, parsed, terminal);
            terminal.ShowProgress(progress =>
            {
                report.Save(path, progress, terminal.Cancellation);
                return path;
            });
        }
        finally
        {
            terminal.Report(report.Problems);
        }

        terminal.Note($"Wrote {path}; open it in a browser.");
    }

    private static string DefaultTitle(string[] inputs)
    {
        if (inputs.Length == 0)
        {
            return Defaults.Title;
        }

        string firstName = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(inputs[0])));
        return inputs.Length == 1 ? firstName : $"{firstName} and {inputs.Length - 1} more";
    }

    private bool HasRecordings(ParseResult parsed) => parsed.GetValue(corpusOptions.Paths) is { Length: > 0 };

    // A model runs when there are recordings, and no earlier results to show with them.
    private bool RunsModel(ParseResult parsed) =>
        HasRecordings(parsed) && !parsed.Has(annotations) && !parsed.Has(hits) && !parsed.Has(scores);

    private void CheckOptionsApply(ParseResult parsed)
    {
        bool hasRecordings = HasRecordings(parsed);
        bool hasReference = parsed.Has(reference);
        bool hasLabels = RunsModel(parsed) || parsed.Has(annotations);
        if (!hasRecordings)
        {
            parsed.Refuse([hits, scores, units], "needs the recordings, as INPUT");
        }

        if (!hasRecordings && !hasReference)
        {
            parsed.Refuse([annotations], "needs the recordings, as INPUT, or --reference");
        }

        if (!RunsModel(parsed))
        {
            parsed.Refuse(ModelRunOptions, "goes with INPUT, without --annotations, --hits or --scores");
        }

        if (!hasLabels)
        {
            parsed.Refuse([reference, units], "needs --annotations here");
        }

        if (hasReference)
        {
            parsed.Refuse([units, transcript], "does not go with --reference");
        }
        else
        {
            parsed.Refuse(scoringOptions.Options, "goes with --reference");
        }

        if (!hasRecordings && !hasLabels && !parsed.Has(traces))
        {
            throw new UsageException("Give recordings as INPUT, or --trace, or --annotations with --reference.");
        }
    }

    // The traces and the reference are read before the model runs, so that a mistake in them is found at once.
    private void AddSections(HtmlReport report, Corpus? corpus, ParseResult parsed, Terminal terminal)
    {
        foreach (string tracePath in traces.AllValues(parsed).Distinct())
        {
            report.AddTrace(tracePath);
        }

        var job = new ReportJob(report, corpus) { ShowUnits = parsed.GetValue(units), Threads = Threads(parsed) };
        string? annotationPath = parsed.GetValue(annotations);
        if (parsed.GetValue(reference) is { } referencePath)
        {
            string hypothesisName = annotationPath ?? ReportJob.ModelLabelsName;
            job.LoadReference(scoringOptions.Load(parsed, referencePath, hypothesisName), corpusOptions.ReadTimitSplit(parsed));
        }

        if (RunsModel(parsed))
        {
            RunModel(job, parsed, terminal);
        }

        if (annotationPath is not null)
        {
            job.AddLabelsFrom(annotationPath, terminal.Cancellation);
        }

        if (parsed.GetValue(hits) is { } hitPath)
        {
            report.AddHits(HitFile.Load(hitPath), hitPath);
        }

        if (parsed.GetValue(scores) is { } scorePath)
        {
            report.AddAssessments(AssessmentFile.Load(scorePath), scorePath);
        }
    }

    private void RunModel(ReportJob job, ParseResult parsed, Terminal terminal)
    {
        SpeechModel model = modelOptions.LoadModelOrBundled(parsed);
        if (ReportJob.GivesDiscoveredUnits(model))
        {
            parsed.Refuse([reference], "does not go with units; use 'sonant score --measure units'");
            parsed.Refuse([transcript], "does not go with a discovered model");
        }

        Lexicon? lexicon = modelOptions.LoadLexicon(parsed, model, terminal);
        ReportModelResult result =
            terminal.ShowProgress(progress => job.RunModel(model, lexicon, progress, terminal.Cancellation));
        terminal.ReportMissingWords(result.UnknownWords, result.GuessedWords);
        OutputGuard.RequireResults(result.UtteranceCount);
    }
}
