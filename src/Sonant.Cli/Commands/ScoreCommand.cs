using System.CommandLine;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.IO;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant score</c>: measures a system's output against a reference.</summary>
internal sealed class ScoreCommand : SonantCommand
{
    private const int DefaultConfusions = 5;

    private readonly Argument<string> referencePath = new("REFERENCE")
    {
        Description = "The right labels: a text, trn, CTM, TSV, JSON or TextGrid file, a folder of TextGrids, or a corpus.",
    };

    private readonly Argument<string> hypothesisPath = new("HYPOTHESIS")
    {
        Description = "The labels to score: such a file, a folder of TextGrids, or a table of hits.",
    };

    private readonly ChoiceOption<Measure> measure = new(
        "--measure",
        "Word or phone errors (the default), wrong frames, boundaries' times, units, a search's hits, or tables of ratings.");

    private readonly ScoringInput scoring = new();

    private readonly Option<bool> details = OptionChecks.Flag(
        "--details", "Show each utterance, unit or query, or the DET curve.");

    private readonly Option<int?> confusions = OptionChecks.Number<int>(
        "--confusions", $"How many of the commonest substitutions to list; {DefaultConfusions} by default.", 0, int.MaxValue);

    private readonly Option<double?> threshold = OptionChecks.Number<double>(
        "--threshold", $"The least score at which a word is accepted; {PronunciationAgreement.MinCorrectRating} by default.", 0, 10);

    private readonly Option<string> compare = OptionChecks.Text(
        "--compare", "OTHER", "A second hypothesis, the baseline: test whether the difference in errors is more than chance.");

    private readonly Option<string> format = new Option<string>("--format")
    {
        Description = "How to print the result; text by default.",
    }.AcceptOnlyFromAmong("text", "json");

    private readonly ChoiceOption<TimitSplit> timitSplit = new(
        "--timit-split", "The part of a TIMIT tree that is the reference.");

    public ScoreCommand()
        : base("score", "Measure recognised or aligned labels against a reference.") => Declare(
            [referencePath, hypothesisPath],
            [measure, .. scoring.Options, details, confusions, compare, threshold, format, timitSplit]);

    private enum Measure
    {
        Errors,
        Frames,
        Boundaries,
        Units,
        Search,
        Pronunciation,
    }

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        Measure chosen = parsed.GetValue(measure) ?? Measure.Errors;
        OptionChecks.Refuse(parsed, chosen == Measure.Errors ? [] : [confusions, compare], "goes with --measure errors");
        OptionChecks.Refuse(
            parsed, chosen is Measure.Frames or Measure.Boundaries ? [details] : [], "does not go with frames or boundaries");
        OptionChecks.Refuse(parsed, chosen == Measure.Pronunciation ? [] : [threshold], "goes with --measure pronunciation");
        OptionChecks.Refuse(parsed, chosen == Measure.Pronunciation ? [timitSplit] : [], "does not go with pronunciation");
        ScoringOptions options =
            scoring.Read(parsed, parsed.GetRequiredValue(referencePath), parsed.GetRequiredValue(hypothesisPath));
        (bool json, bool detailed) = (parsed.GetValue(format) == "json", parsed.GetValue(details));
        if (chosen == Measure.Pronunciation)
        {
            PronunciationAgreement score = Scoring.Pronunciation(
                RatingFile.Load(options.ReferenceName),
                RatingFile.Load(options.HypothesisName),
                parsed.GetValue(threshold) ?? PronunciationAgreement.MinCorrectRating,
                options);
            Print([], json ? PronunciationReport.Json(score, detailed) : PronunciationReport.Text(score, detailed));
            return;
        }

        IReadOnlyList<Annotation> reference = Reference.Load(
            options.ReferenceName, problem => terminal.Report([problem]), parsed.GetValue(timitSplit));
        IReadOnlyList<Annotation> Hypothesis() => LoadHypothesis(reference, options, terminal);
        switch (chosen)
        {
            case Measure.Frames:
                FrameErrorScore frames = Scoring.FrameErrors(reference, Hypothesis(), options);
                Print(frames.Coverage.Warnings, json ? ScoreJson.Of(frames) : ScoreText.Of(frames));
                break;
            case Measure.Boundaries:
                BoundaryScore boundaries = Scoring.Boundaries(reference, Hypothesis(), options, terminal.Cancellation);
                Print(boundaries.Coverage.Warnings, json ? ScoreJson.Of(boundaries) : ScoreText.Of(boundaries));
                break;
            case Measure.Units:
                UnitDiscoveryScore units = Scoring.DiscoveredUnits(reference, Hypothesis(), options);
                Print(units.Coverage.Warnings, json ? UnitReport.Json(units, detailed) : UnitReport.Text(units, detailed));
                break;
            case Measure.Search:
                SearchScore search = Scoring.Search(reference, HitFile.Load(options.HypothesisName), options);
                Print(search.Warnings, json ? SearchReport.Json(search) : SearchReport.Text(search, detailed));
                break;
            default:
                ScoreErrorReport report = CountErrors(reference, Hypothesis(), options, parsed, terminal);
                Print([], json ? ScoreJson.Of(report) : ScoreText.Of(report));
                break;
        }

        void Print(IEnumerable<Problem> warnings, string text)
        {
            terminal.Report(warnings);
            terminal.Output.Write(text);
        }
    }

    // A TextGrid has no id but its file's name, so one that the user names goes with a reference of one utterance.
    private static IReadOnlyList<Annotation> LoadHypothesis(
        IReadOnlyList<Annotation> reference, ScoringOptions options, Terminal terminal)
    {
        IReadOnlyList<Annotation> hypothesis = AnnotationFile.Load(options.HypothesisName, problem => terminal.Report([problem]));
        bool namedByFile = new[] { options.ReferenceName, options.HypothesisName }
            .Any(path => File.Exists(path) && AnnotationFile.FormatOf(path) == AnnotationFormat.TextGrid);
        return namedByFile && reference is [var right] && hypothesis is [var only] ? [only with { Id = right.Id }] : hypothesis;
    }

    private ScoreErrorReport CountErrors(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions options, ParseResult parsed,
        Terminal terminal)
    {
        ErrorScore score = Scoring.Errors(reference, hypothesis, options, terminal.Cancellation);
        terminal.Report(score.Coverage.Warnings);
        int listed = parsed.GetValue(confusions) ?? DefaultConfusions;
        var report = new ScoreErrorReport(
            score, Bootstrap.ErrorRate(score, Seed(parsed)), [.. score.Confusions.Take(listed)], parsed.GetValue(details));
        if (parsed.GetValue(compare) is not { } other)
        {
            return report;
        }

        options = options with { HypothesisName = other };
        hypothesis = LoadHypothesis(reference, options, terminal);
        ErrorScore baseline = Scoring.Errors(reference, hypothesis, options, terminal.Cancellation);
        terminal.Report(baseline.Coverage.Warnings);
        if (baseline.Utterances.Zip(score.Utterances).Any(pair => pair.First.Counts.Tokens != pair.Second.Counts.Tokens))
        {
            throw new UsageException("The two hypotheses go with different tiers of the reference; choose one with --tier.");
        }

        BootstrapComparison comparison = Bootstrap.Compare(score, baseline, Seed(parsed));
        return report with { Baseline = (other, Bootstrap.ErrorRate(baseline, Seed(parsed)), comparison) };
    }
}
