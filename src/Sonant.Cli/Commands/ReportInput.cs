using System.CommandLine;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Cli.Commands;

/// <summary>The options that say what a report shows, and the work of reading or computing it.</summary>
internal sealed class ReportInput
{
    private readonly CorpusInput input = new("INPUT", "Audio files or corpus folders. By default they are aligned.");
    private readonly TextOption text = new("What is said, when INPUT is one recording.");
    private readonly ScoringInput scoring = new();

    private readonly ModelInput sources = new(
        "--model", "By default the bundled English one. A discovered model shows its units, and an assess model its scores.");

    private readonly Option<string> annotations = OptionChecks.Text(
        "--annotations", "PATH",
        "Show these labels instead of aligning: a CTM, TSV, JSON or TextGrid file, or a folder of TextGrids.");

    private readonly Option<string> reference = OptionChecks.Text(
        "--reference", "PATH",
        "The right labels. Shows the confusions of --annotations, or else of the phones that the model recognises.");

    private readonly Option<bool> units = OptionChecks.Flag("--units", "Show each phone or unit with examples to hear.");
    private readonly Option<string> hits = OptionChecks.Text("--hits", "FILE", "The hits of 'sonant search'.");

    private readonly Option<string> scores = OptionChecks.Text(
        "--scores", "FILE", "The JSON of 'sonant assess', or its TSV, which has no times.");

    private readonly Option<string[]> traces = new("--trace")
    {
        Description = "A trace of 'sonant train' or 'sonant discover'. Repeat the option to compare runs.",
        HelpName = "FILE",
    };

    public ReportInput() => input.Paths.Arity = ArgumentArity.ZeroOrMore;

    public Argument<string[]> Paths => input.Paths;

    public IEnumerable<Option> Options =>
        [.. sources.Options, text, annotations, units, hits, scores, traces, reference, .. scoring.Options, .. input.Options];

    public void CheckOptionsApply(ParseResult parsed)
    {
        (bool hasInput, bool usesModel) = (HasInput(parsed), UsesModel(parsed));
        bool hasLabels = usesModel || parsed.GetValue(annotations) is not null, compares = parsed.GetValue(reference) is not null;
        OptionChecks.Refuse(parsed, hasInput ? [] : [hits, scores, units], "needs the recordings, as INPUT");
        OptionChecks.Refuse(parsed, hasInput || compares ? [] : [annotations], "needs the recordings, as INPUT, or --reference");
        OptionChecks.Refuse(
            parsed, usesModel ? [] : [.. sources.Options, text], "goes with INPUT, without --annotations, --hits or --scores");
        OptionChecks.Refuse(parsed, hasLabels ? [] : [reference, units], "needs --annotations here");
        OptionChecks.Refuse(parsed, compares ? [units, text] : [], "does not go with --reference");
        OptionChecks.Refuse(parsed, compares ? [] : scoring.Options, "goes with --reference");
        if (!hasInput && !hasLabels && parsed.GetValue(traces) is null or [])
        {
            throw new UsageException("Give recordings as INPUT, or --trace, or --annotations with --reference.");
        }
    }

    /// <summary>Null when no recordings are named.</summary>
    public Corpus? LoadCorpus(ParseResult parsed, Terminal terminal) =>
        HasInput(parsed) ? text.Load(parsed, input, terminal) : null;

    /// <summary>Adds the sections. Files are read before the model runs, so that a mistake in one is found at once.</summary>
    public void Fill(HtmlReport report, Corpus? corpus, ParseResult parsed, int threads, Terminal terminal)
    {
        void Skip(Problem problem) => report.AddProblems([problem]);
        Array.ForEach([.. (parsed.GetValue(traces) ?? []).Distinct()], report.AddTrace);
        string source = parsed.GetValue(annotations) ?? "the model's labels";
        IReadOnlyList<Annotation>? right = null;
        ScoringOptions? options = null;
        if (parsed.GetValue(reference) is { } path)
        {
            options = scoring.Read(parsed, path, source);
            right = Renamed(Reference.Load(path, Skip, input.Split(parsed)), path, corpus, null);
        }

        (IReadOnlyList<Annotation>? labels, bool areUnits) =
            UsesModel(parsed) ? RunModel(report, corpus!, options, parsed, threads, terminal)
            : parsed.GetValue(annotations) is null ? (null, false)
            : (Renamed(AnnotationFile.Load(source, Skip), source, corpus, right), false);
        if (labels is not null && right is not null)
        {
            report.AddComparison(right, labels, options, terminal.Cancellation);
        }
        else if (labels is not null && (areUnits || parsed.GetValue(units)))
        {
            report.AddUnits(labels, source);
        }
        else if (labels is not null)
        {
            report.AddAnnotations(labels, source);
        }

        if (parsed.GetValue(hits) is { } hitsPath)
        {
            report.AddHits(HitFile.Load(hitsPath), hitsPath);
        }

        if (parsed.GetValue(scores) is { } scoresPath)
        {
            report.AddAssessments(AssessmentFile.Load(scoresPath), scoresPath);
        }
    }

    // A TextGrid has no id but its file's name, so one that the user names goes with the only utterance that there is.
    private static IReadOnlyList<Annotation> Renamed(
        IReadOnlyList<Annotation> loaded, string path, Corpus? corpus, IReadOnlyList<Annotation>? right)
    {
        string? id = corpus?.Utterances is [{ Start: 0 } whole] ? whole.Id : corpus is null && right is [var one] ? one.Id : null;
        bool isNamedByFile = File.Exists(path) && AnnotationFile.FormatOf(path) == AnnotationFormat.TextGrid;
        return isNamedByFile && id is not null && loaded is [var only] ? [only with { Id = id }] : loaded;
    }

    private bool HasInput(ParseResult parsed) => parsed.GetValue(Paths) is [_, ..];

    private bool UsesModel(ParseResult parsed) =>
        HasInput(parsed) && new[] { annotations, hits, scores }.All(each => parsed.GetValue(each) is null);

    // A model that assesses adds its own section, and gives no labels.
    private (IReadOnlyList<Annotation>? Labels, bool AreUnits) RunModel(
        HtmlReport report, Corpus corpus, ScoringOptions? comparison, ParseResult parsed, int threads, Terminal terminal)
    {
        SpeechModel model = sources.LoadOrBundled(parsed);
        bool discovered = model is { Criterion: TrainingCriterion.Unsupervised, IsCalibrated: false };
        OptionChecks.Refuse(parsed, discovered ? [reference] : [], "does not go with units; use 'sonant score --measure units'");
        OptionChecks.Refuse(parsed, discovered ? [text] : [], "does not go with a discovered model");
        Lexicon? lexicon = sources.LoadLexicon(parsed, model, terminal);
        if (model.IsCalibrated && comparison is null && !parsed.GetValue(units))
        {
            var assessor = new Assessor(model, new AssessmentOptions { Lexicon = lexicon, Threads = threads });
            AssessmentResult scored = terminal.ShowProgress(progress => assessor.Assess(corpus, progress, terminal.Cancellation));
            report.AddProblems(scored.Problems);
            OutputChecks.RequireAny(scored.Utterances.Count);
            report.AddAssessments(scored.Utterances);
            return (null, false);
        }

        CorpusResult result = terminal.ShowProgress(progress => discovered || comparison is not null
            ? new Recognizer(model, new RecognitionOptions { Threads = threads, KeepSilence = comparison?.KeepSilence ?? false })
                .Recognize(corpus, progress, terminal.Cancellation)
            : new Aligner(model, new AlignmentOptions { Lexicon = lexicon, Threads = threads })
                .Align(corpus, progress, terminal.Cancellation));
        report.AddProblems(result.Problems);
        terminal.ReportUnknown(result.UnknownWords, result.GuessedWords);
        OutputChecks.RequireAny(result.Annotations.Count);
        return (result.Annotations, discovered);
    }
}
