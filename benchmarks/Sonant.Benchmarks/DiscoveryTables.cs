using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>Measures and prints the tables that compare discovered acoustic units with reference phones.</summary>
internal static class DiscoveryTables
{
    // The reference alignment of mboshi/train lags behind its audio by this much.
    private const double MboshiDelaySeconds = 0.07;

    // Thresholds on the log-odds of a boundary. The first is low enough to keep every peak.
    private const float AnyPeakLogOdds = -999;
    private const float EvenLogOdds = 0;

    /// <summary>Table <c>units</c>: discovered units against timed phones, beside the pre-segmentation alone.</summary>
    public static void PrintEnglish(Experiment experiment)
    {
        DataSet timed = experiment.TimedSet;
        Annotation[] reference = References.TimedPhones(timed);

        PrintHeader("Method", "Labels", "Precision", "Recall", "F", "R-value", "NMI");
        TrainedModel units = experiment.Discover("", experiment.TrainingSet, timed);
        PrintScore("`discover`", experiment.Recognize(units, timed).Hypothesis, hasUnits: true);

        SpeechModel model = units.Load();
        Corpus corpus = timed.Corpus;
        PrintScore("pre-segmentation: every peak", UnitBaselines.CutAtPeaks(model, corpus, AnyPeakLogOdds), hasUnits: false);
        PrintScore("those with odds above even", UnitBaselines.CutAtPeaks(model, corpus, EvenLogOdds), hasUnits: false);

        void PrintScore(string method, IReadOnlyList<Annotation> hypothesis, bool hasUnits)
        {
            UnitDiscoveryScore score = Scoring.DiscoveredUnits(reference, hypothesis);
            string unitCount = hasUnits ? $"{score.UnitCount}" : "";
            string nmi = hasUnits ? $"{score.NormalizedMutualInformation:0.0}" : "";
            PrintRow(
                method, unitCount, $"{score.Precision:0.0}", $"{score.Recall:0.0}", $"{score.FScore:0.0}", $"{score.RValue:0.0}",
                nmi);
        }
    }

    /// <summary>
    /// Table <c>unit-methods</c>: the options of <c>discover</c>. It uses little speech, because the single-site sampler of Lee
    /// and Glass (2012) is slow.
    /// </summary>
    public static void PrintMethods(Experiment experiment)
    {
        DataSet timed = experiment.TimedSet;
        DataSet training = experiment.EveryNth(experiment.TrainingSet, 16);
        Annotation[] reference = References.TimedPhones(timed);
        string[] variants =
        [
            "", "--detail 0.1", "--no-speaker-transforms", "--no-bigram", "--lda", "--boundaries peaks", "--boundaries anywhere",
            "--method single-site --sweeps 10",
        ];

        PrintHeader("Options", "Time and memory", "Labels", "F", "NMI");
        foreach (string variant in variants)
        {
            TrainedModel model = experiment.Discover(variant, training, timed);
            UnitDiscoveryScore score = Scoring.DiscoveredUnits(reference, experiment.Recognize(model, timed).Hypothesis);
            string name = variant == "" ? "none" : $"`{variant}`";
            PrintRow([name, $"{model.Cost}", $"{score.UnitCount}", .. FScoreAndNmiCells(score)]);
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

        PrintHeader("Method", "Labels", "F", "NMI", "F, reference moved", "NMI");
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

    private static string[] FScoreAndNmiCells(UnitDiscoveryScore score) =>
        [$"{score.FScore:0.0}", $"{score.NormalizedMutualInformation:0.0}"];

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
}
