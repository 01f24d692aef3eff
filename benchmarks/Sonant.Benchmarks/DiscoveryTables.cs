using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>Measures and prints the tables that compare discovered acoustic units with reference phones.</summary>
/// <remarks>Precision, recall and F have a tolerance of exactly 20 ms, unless their column says otherwise.</remarks>
internal static class DiscoveryTables
{
    // The reference alignment of mboshi/train lags behind its audio by this much.
    private const double MboshiDelaySeconds = 0.07;

    // Thresholds on the log-odds of a boundary. The first is low enough to keep every peak.
    private const float AnyPeakLogOdds = -999;
    private const float EvenLogOdds = 0;

    // Table unit-methods learns from one utterance in this many, because the single-site sampler is slow.
    private const int MethodsStep = 16;

    // Each row of table unit-methods adds one option to those of an earlier row. The rows are numbered from 1, which has none.
    private static readonly (int BaseRow, string Option)[] MethodRows =
    [
        (1, "--detail 0.1"),
        (1, "--lda"),
        (1, "--boundaries anywhere"),
        (1, "--no-speaker-transforms"),
        (5, "--no-bigram"),
        (6, "--boundaries peaks"),
        (7, "--components 8"),
        (8, "--no-splits"),
        (9, "--sweeps 10"),
        (10, "--method single-site"),
    ];

    /// <summary>Table <c>units</c>: discovered units against timed phones, beside the pre-segmentation alone.</summary>
    public static void PrintEnglish(Experiment experiment)
    {
        ScoredSpeech speech = ChooseScoredSpeech(experiment, experiment.TrainingSet);

        PrintHeader("Method", "Labels", "Precision", "Recall", "F", "F, rounded to frames", "NMI");
        TrainedModel paperUnits = experiment.Discover("--preset paper", speech.LearnedFrom);
        PrintScore("`discover --preset paper`", experiment.Recognize(paperUnits, speech.Set).Hypothesis, hasUnits: true);
        TrainedModel units = experiment.Discover("", speech.LearnedFrom);
        PrintScore("`discover`", experiment.Recognize(units, speech.Set).Hypothesis, hasUnits: true);

        SpeechModel model = units.Load();
        Corpus corpus = speech.Set.Corpus;
        PrintScore("pre-segmentation: every peak", UnitBaselines.CutAtPeaks(model, corpus, AnyPeakLogOdds), hasUnits: false);
        PrintScore("those with odds above even", UnitBaselines.CutAtPeaks(model, corpus, EvenLogOdds), hasUnits: false);
        Console.WriteLine($"\n{speech.Note}");

        void PrintScore(string method, IReadOnlyList<Annotation> hypothesis, bool hasUnits)
        {
            UnitDiscoveryScore score = Scoring.DiscoveredUnits(speech.Reference, hypothesis);
            string unitCount = hasUnits ? $"{score.UnitCount}" : "";
            string nmi = hasUnits ? $"{score.NormalizedMutualInformation:0.0}" : "";
            PrintRow(
                method, unitCount, $"{score.ExactPrecision:0.0}", $"{score.ExactRecall:0.0}", $"{score.ExactFScore:0.0}",
                $"{score.FScore:0.0}", nmi);
        }
    }

    /// <summary>
    /// Table <c>unit-methods</c>: the options of <c>discover</c>, which lead one at a time from the defaults to the model and the
    /// sampler of Lee and Glass (2012).
    /// </summary>
    public static void PrintMethods(Experiment experiment)
    {
        ScoredSpeech speech = ChooseScoredSpeech(experiment, experiment.EveryNth(experiment.TrainingSet, MethodsStep));
        List<string> optionsOfRows = [];

        PrintHeader("Row", "Options", "Time and memory", "Labels", "F", "NMI");
        MeasureRow("none", "");
        foreach ((int baseRow, string option) in MethodRows)
        {
            MeasureRow($"row {baseRow} and `{option}`", $"{optionsOfRows[baseRow - 1]} {option}".TrimStart());
        }

        Console.WriteLine($"\n{speech.Note}");

        void MeasureRow(string name, string options)
        {
            optionsOfRows.Add(options);
            TrainedModel model = experiment.Discover(options, speech.LearnedFrom);
            IReadOnlyList<Annotation> units = experiment.Recognize(model, speech.Set).Hypothesis;
            UnitDiscoveryScore score = Scoring.DiscoveredUnits(speech.Reference, units);
            PrintRow([$"{optionsOfRows.Count}", name, $"{model.Cost}", $"{score.UnitCount}", .. FScoreAndNmiCells(score)]);
        }
    }

    /// <summary>
    /// Table <c>mboshi</c>: units of Mboshi, beside k-means and a supervised alignment. Each is scored against the corpus's
    /// reference, both as it is given and with its delay removed.
    /// </summary>
    public static void PrintMboshi(Bench bench)
    {
        string corpus = bench.WavCorpus("mboshi/train");
        string model = bench.WorkPath("units-mboshi.sonant");
        string alignment = bench.WorkPath("mboshi.ctm");
        IReadOnlyList<Annotation> reference = AnnotationFile.Load(bench.DataPath("mboshi/train.phones.ctm"));
        Annotation[] correctedReference = [.. reference.Select(RemoveMboshiDelay)];

        PrintHeader("Method", "Labels", "F", "NMI", "F, reference moved", "NMI, reference moved");
        RunSonant("discover", corpus, "-o", model);
        PrintScore("`discover`", RecognizeUnits(bench, model, corpus, "units-mboshi.ctm"));
        PrintScore("k-means", UnitBaselines.LabelByKMeans(SpeechModel.Load(model), Corpus.Load(corpus)));

        RunSonant("train", corpus, "--graphemes", "--recipe", "mono", "-o", model);
        RunSonant("align", corpus, "--model", model, "--tier", "phones", "-o", alignment);
        PrintScore("`align`, with the transcripts", AnnotationFile.Load(alignment));

        void PrintScore(string method, IReadOnlyList<Annotation> hypothesis)
        {
            UnitDiscoveryScore score = Scoring.DiscoveredUnits(reference, hypothesis);
            UnitDiscoveryScore correctedScore = Scoring.DiscoveredUnits(correctedReference, hypothesis);
            PrintRow([method, $"{score.UnitCount}", .. FScoreAndNmiCells(score), .. FScoreAndNmiCells(correctedScore)]);
        }
    }

    // As in the paper, units are scored on speech that they were learned from: the training set, if it has phone times.
    // Otherwise a set that has them joins the training set, and if there is none, a model's alignments stand in for them.
    private static ScoredSpeech ChooseScoredSpeech(Experiment experiment, DataSet training)
    {
        DataSet set = training.HasPhoneTimes ? training : experiment.TimedSet ?? training;
        DataSet[] learnedFrom = set == training ? [training] : [training, set];
        if (set.HasPhoneTimes)
        {
            return new(learnedFrom, set, References.TimedPhones(set), $"The reference is the phone times of `{set.Name}`.");
        }

        string note = $"No corpus has phone times, so the reference is model-labelled: `{set.Name}`, aligned by `sat`.";
        return new(learnedFrom, set, ModelLabelledTimes.Align(experiment, set, Tier.Phones), note);
    }

    private static string[] FScoreAndNmiCells(UnitDiscoveryScore score) =>
        [$"{score.ExactFScore:0.0}", $"{score.NormalizedMutualInformation:0.0}"];

    private static Annotation RemoveMboshiDelay(Annotation annotation)
    {
        IEnumerable<Interval> phones = annotation.Tiers[0].Intervals
            .Select(phone => phone with { Start = phone.Start - MboshiDelaySeconds, End = phone.End - MboshiDelaySeconds });
        return annotation with { Tiers = [new Tier("", [.. phones])] };
    }

    private static IReadOnlyList<Annotation> RecognizeUnits(Bench bench, string model, string corpus, string outputName)
    {
        string output = bench.WorkPath(outputName);
        RunSonant("recognize", corpus, "--model", model, "-o", output);
        return AnnotationFile.Load(output);
    }

    /// <summary>The sets to learn units from, the one that is scored, its phones, and a sentence on their source.</summary>
    private sealed record ScoredSpeech(DataSet[] LearnedFrom, DataSet Set, IReadOnlyList<Annotation> Reference, string Note);
}
