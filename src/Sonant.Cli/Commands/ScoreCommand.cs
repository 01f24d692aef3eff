using System.CommandLine;
using Sonant.Annotations;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;
using Sonant.Evaluation;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant score</c>: measures a system's output against a reference, by <see cref="Scoring"/>.</summary>
internal sealed class ScoreCommand : SonantCommand
{
    private const int DefaultConfusions = 5;

    private readonly Argument<string> referencePath = new("REFERENCE")
    {
        Description = "The correct labels: a text, trn, CTM, TSV, JSON or TextGrid file, a folder of TextGrids, or a corpus.",
    };

    private readonly Argument<string> hypothesisPath = new("HYPOTHESIS")
    {
        Description = "The labels to score: such a file, a folder of TextGrids, or a table of hits.",
    };

    private readonly ScoringOptionSet scoringOptions = new();

    private readonly ChoiceOption<Measure> measure = new(
        "--measure",
        "What to measure: word or phone errors (the default), wrong frames, the times of boundaries, discovered units, a "
        + "search's hits, or the agreement of two tables of pronunciation ratings.");

    private readonly Option<bool> details = OptionFactory.Flag(
        "--details", "Also show each utterance, unit or query, or the detection error trade-off (DET) curve.");

    private readonly Option<string> format = OptionFactory.OneOf<string>(
        "--format", "How to print the result; text by default.", "text", "json");

    private readonly ChoiceOption<TimitSplit> timitSplit = new(
        "--timit-split", "The standard part of a TIMIT tree to take as the reference.");

    private readonly Option<int?> confusions = OptionFactory.Number<int>(
        "--confusions", $"How many of the commonest substitutions to list; {DefaultConfusions} by default.", 0, int.MaxValue);

    private readonly PathOption baselinePath = PathOption.Input(
        "--compare", "OTHER", "A second hypothesis, as a baseline. Tests whether the difference in errors is more than chance.");

    private readonly Option<double?> threshold = OptionFactory.Number<double>(
        "--threshold",
        $"The lowest score at which a word is accepted; {PronunciationAgreement.MinCorrectRating} by default.",
        0,
        10);

    public ScoreCommand()
        : base("score", "Measure recognised or aligned labels against a reference.") =>
        Declare(
            [referencePath, hypothesisPath],
            OptionGroup.Everyday(measure, details, format),
            new("Choosing the labels", [.. scoringOptions.Options, timitSplit]),
            new("With --measure errors", [confusions, baselinePath]),
            new("With --measure pronunciation", [threshold]));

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
        CheckOptionsApply(parsed, chosen);
        ScoringOptions options =
            scoringOptions.Load(parsed, parsed.GetRequiredValue(referencePath), parsed.GetRequiredValue(hypothesisPath));
        string printed = chosen == Measure.Pronunciation
            ? ScoreRatings(options, parsed)
            : ScoreLabels(chosen, options, parsed, terminal);
        terminal.Output.Write(printed);
    }

    private static IReadOnlyList<Annotation> LoadHypothesis(
        IReadOnlyList<Annotation> reference, ScoringOptions options, Terminal terminal)
    {
        IReadOnlyList<Annotation> hypothesis = AnnotationFile.Load(options.HypothesisName, terminal.Report);
        return LoneAnnotation.PairWith(hypothesis, LoneAnnotation.IdOf(reference), options.ReferenceName, options.HypothesisName);
    }

    private static ErrorScore CountErrors(IReadOnlyList<Annotation> reference, ScoringOptions options, Terminal terminal)
    {
        IReadOnlyList<Annotation> hypothesis = LoadHypothesis(reference, options, terminal);
        ErrorScore score = Scoring.Errors(reference, hypothesis, options, terminal.Cancellation);
        terminal.Report(score.Coverage.Warnings);
        return score;
    }

    private void CheckOptionsApply(ParseResult parsed, Measure chosen)
    {
        if (chosen != Measure.Errors)
        {
            parsed.Refuse([confusions, baselinePath], "goes with --measure errors");
        }

        if (chosen is Measure.Frames or Measure.Boundaries)
        {
            parsed.Refuse([details], "does not go with frames or boundaries");
        }

        if (chosen == Measure.Pronunciation)
        {
            parsed.Refuse([timitSplit], "does not go with pronunciation");
        }
        else
        {
            parsed.Refuse([threshold], "goes with --measure pronunciation");
        }
    }

    private bool WantsJson(ParseResult parsed) => parsed.GetValue(format) == "json";

    // Compares two tables of pronunciation ratings, and returns what to print.
    private string ScoreRatings(ScoringOptions options, ParseResult parsed)
    {
        PronunciationAgreement score = Scoring.Pronunciation(
            RatingFile.Load(options.ReferenceName),
            RatingFile.Load(options.HypothesisName),
            parsed.GetValue(threshold) ?? PronunciationAgreement.MinCorrectRating,
            options);
        bool withCurve = parsed.GetValue(details);
        return WantsJson(parsed)
            ? PronunciationScorePrinter.Json(score, withCurve)
            : PronunciationScorePrinter.Text(score, withCurve);
    }

    // Scores against a reference of words or phones, reports the warnings, and returns what to print.
    private string ScoreLabels(Measure chosen, ScoringOptions options, ParseResult parsed, Terminal terminal)
    {
        bool asJson = WantsJson(parsed);
        bool withDetails = parsed.GetValue(details);
        IReadOnlyList<Annotation> reference = Reference.Load(options.ReferenceName, terminal.Report, parsed.GetValue(timitSplit));
        IReadOnlyList<Annotation> Hypothesis() => LoadHypothesis(reference, options, terminal);
        switch (chosen)
        {
            case Measure.Frames:
                FrameErrorScore frames = Scoring.FrameErrors(reference, Hypothesis(), options);
                terminal.Report(frames.Coverage.Warnings);
                return asJson ? FrameScorePrinter.Json(frames) : FrameScorePrinter.Text(frames);
            case Measure.Boundaries:
                BoundaryScore boundaries = Scoring.Boundaries(reference, Hypothesis(), options, terminal.Cancellation);
                terminal.Report(boundaries.Coverage.Warnings);
                return asJson ? BoundaryScorePrinter.Json(boundaries) : BoundaryScorePrinter.Text(boundaries);
            case Measure.Units:
                UnitDiscoveryScore units = Scoring.DiscoveredUnits(reference, Hypothesis(), options);
                terminal.Report(units.Coverage.Warnings);
                return asJson ? UnitScorePrinter.Json(units, withDetails) : UnitScorePrinter.Text(units, withDetails);
            case Measure.Search:
                SearchScore search = Scoring.Search(reference, HitFile.Load(options.HypothesisName), options);
                terminal.Report(search.Warnings);
                return asJson ? SearchScorePrinter.Json(search) : SearchScorePrinter.Text(search, withDetails);
            default:
                ErrorScorePrinter errors = ScoreErrors(reference, options, parsed, terminal);
                return asJson ? errors.Json(withDetails) : errors.Text(withDetails);
        }
    }

    private ErrorScorePrinter ScoreErrors(
        IReadOnlyList<Annotation> reference, ScoringOptions options, ParseResult parsed, Terminal terminal)
    {
        int seed = Seed(parsed);
        ErrorScore score = CountErrors(reference, options, terminal);
        BaselineScore? baseline = null;
        if (parsed.GetValue(baselinePath) is { } path)
        {
            ErrorScore other = CountErrors(reference, options with { HypothesisName = path }, terminal);
            if (other.Utterances.Zip(score.Utterances).Any(pair => pair.First.Counts.Tokens != pair.Second.Counts.Tokens))
            {
                throw new UsageException("The two hypotheses go with different tiers of the reference; choose one with --tier.");
            }

            baseline = new BaselineScore(path, Bootstrap.ErrorRate(other, seed), Bootstrap.Compare(score, other, seed));
        }

        int maxConfusions = parsed.GetValue(confusions) ?? DefaultConfusions;
        return new ErrorScorePrinter(score, Bootstrap.ErrorRate(score, seed), maxConfusions, baseline);
    }
}
