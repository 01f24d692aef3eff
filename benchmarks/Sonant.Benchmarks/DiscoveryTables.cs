using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;
using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks;

/// <summary>The tables of unit discovery and of search by example.</summary>
internal static class DiscoveryTables
{
    // The reference of mboshi/train is this much later than its audio, in seconds.
    private const double MboshiDelay = 0.07;

    public static void English(Bench bench)
    {
        (string timit, string model) = (bench.Data("timit/sample"), bench.Work("units-timit.sonant"));
        IReadOnlyList<Annotation> reference = AnnotationFile.Load(bench.Data("timit/phones.ctm"));
        Header("Method", "Labels", "Precision", "Recall", "F", "R-value", "NMI");
        void Report(string name, IReadOnlyList<Annotation> found, bool hasUnits = true)
        {
            UnitDiscoveryScore score = Scoring.DiscoveredUnits(reference, found);
            double[] figures = [score.Precision, score.Recall, score.FScore, score.RValue];
            string nmi = hasUnits ? $"{score.NormalizedMutualInformation:0.0}" : "";
            Row([name, hasUnits ? $"{score.UnitCount}" : "", .. figures.Select(each => $"{each:0.0}"), nmi]);
        }

        Bench.Sonant("discover", bench.Wav("libri/train"), timit, "-o", model);
        Report("`discover`", Label(bench, model, timit, "units-timit.ctm"));
        Report(
            "pre-segmentation: every peak", UnitBaselines.Peaks(SpeechModel.Load(model), Corpus.Load(timit), -999), false);
        Report("those with odds above even", UnitBaselines.Peaks(SpeechModel.Load(model), Corpus.Load(timit), 0), false);
    }

    // On less speech, which the paper's sampler needs.
    public static void Methods(Bench bench)
    {
        (string timit, string model) = (bench.Data("timit/sample"), bench.Work("units-variant.sonant"));
        Header("Options", "Time and memory", "Labels", "F", "NMI");
        string[] variants =
        [
            "", "--detail 0.1", "--no-speaker-transforms", "--no-bigram", "--lda", "--boundaries peaks", "--boundaries anywhere",
            "--method single-site --sweeps 10",
        ];
        foreach (string options in variants)
        {
            Cost cost = Bench.Sonant(
                ["discover", WordTables.Sixteenth(bench), timit, "-o", model,
                    .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
            UnitDiscoveryScore score =
                Scoring.DiscoveredUnits(AnnotationFile.Load(bench.Data("timit/phones.ctm")), Label(bench, model, timit, "variant.ctm"));
            string name = options == "" ? "none" : $"`{options}`";
            Row(name, $"{cost}", $"{score.UnitCount}", $"{score.FScore:0.0}", $"{score.NormalizedMutualInformation:0.0}");
        }
    }

    public static void Mboshi(Bench bench)
    {
        (string corpus, string model, string aligned) =
            (bench.Wav("mboshi/train"), bench.Work("units-mboshi.sonant"), bench.Work("mboshi.ctm"));
        IReadOnlyList<Annotation> given = AnnotationFile.Load(bench.Data("mboshi/train.phones.ctm"));
        static Interval Earlier(Interval each) => each with { Start = each.Start - MboshiDelay, End = each.End - MboshiDelay };
        Annotation[] moved =
            [.. given.Select(each => each with { Tiers = [new Tier("", [.. each.Tiers[0].Intervals.Select(Earlier)])] })];
        Header("Method", "Labels", "F", "NMI", "F, reference moved", "NMI");
        void Report(string name, IReadOnlyList<Annotation> found)
        {
            UnitDiscoveryScore[] scores = [Scoring.DiscoveredUnits(given, found), Scoring.DiscoveredUnits(moved, found)];
            Row([name, $"{scores[0].UnitCount}", .. scores.SelectMany(
                each => new[] { $"{each.FScore:0.0}", $"{each.NormalizedMutualInformation:0.0}" })]);
        }

        Bench.Sonant("discover", corpus, "-o", model);
        Report("`discover`", Label(bench, model, corpus, "units-mboshi.ctm"));
        Report("k-means", UnitBaselines.KMeans(SpeechModel.Load(model), Corpus.Load(corpus)));
        Bench.Sonant("train", corpus, "--graphemes", "--recipe", "mono", "-o", model);
        Bench.Sonant("align", corpus, "--model", model, "--tier", "phones", "-o", aligned);
        Report("`align`, with the transcripts", AnnotationFile.Load(aligned));
    }

    public static void Search(Bench bench)
    {
        (string units, string mixture, string dev) =
            (bench.Work("units.sonant"), bench.Work("mixture.sonant"), bench.Wav("libri/dev"));
        Cost discovery = Bench.Sonant("discover", bench.Wav("libri/train"), "-o", units);
        Bench.Sonant("discover", bench.Wav("libri/train"), "--method", "mixture", "-o", mixture);
        (string Name, string[] Options)[] choices =
        [
            ("MFCC", ["--mfcc"]), ("50 Gaussians", ["--model", mixture]), ("discovered units", ["--model", units]),
            ("`mono`", ["--model", bench.Model("mono")]), ("`sat`", ["--model", bench.Model("sat")]),
        ];
        Header("Frames", "P@N", "EER", "Segmental P@N", "EER", "Indexing", "One query");
        foreach ((int number, (string name, string[] options)) in choices.Index())
        {
            (string index, string hits) = (bench.Work($"{number}.index"), bench.Work($"hits-{number}.tsv"));
            Cost Run(params string[] more) => Bench.Sonant(["search", dev, "--index", index, "-o", hits, .. options, .. more]);
            string[] Measure(string warping)
            {
                Run("--queries", bench.Data("libri/queries"), "--dtw", warping);
                SearchScore score = Scoring.Search(AnnotationFile.Load(bench.Data("libri/dev.words.txt")), HitFile.Load(hits));
                return [$"{score.PrecisionAtN:0.0}", $"{score.EqualErrorRate:0.0}"];
            }

            File.Delete(index);
            Cost indexing = Run();
            Cost one = Run([.. Directory.GetFiles(bench.Data("libri/queries/against")).Select(file => $"--query=q={file}")]);
            string[] segmental = Measure("segmental");
            Row([name, .. Measure("subsequence"), .. segmental, $"{indexing.Seconds:0.0} s", $"{one.Seconds:0.00} s"]);
        }

        Console.WriteLine($"\nDiscovering {SpeechModel.Load(units).Phones.Count} units in `libri/train`: {discovery}.");
    }

    private static IReadOnlyList<Annotation> Label(Bench bench, string model, string corpus, string name)
    {
        Bench.Sonant("recognize", corpus, "--model", model, "-o", bench.Work(name));
        return AnnotationFile.Load(bench.Work(name));
    }
}
