using System.Text.Json;
using Sonant.Adaptation;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Recognition;
using Sonant.Text;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>
/// Table <c>adaptation</c>: the comparison by Padmanabhan, Saon and Zweig of MLLR from the best path with MLLR from a lattice.
/// Each row is what <c>recognize --adapt</c> gives. An instance measures one test set inside this process, so that the first
/// pass, which all the rows share, is run only once.
/// </summary>
internal sealed class AdaptationTable
{
    // Lattice MLLR counts a state at a frame only if its phone's posterior there reaches the threshold.
    private static readonly double[] PosteriorThresholds = [0, 0.5, 0.8, 0.95];

    // A transform is estimated from all of a speaker's speech, or from each 30 s of it.
    private static readonly (string Name, double Seconds)[] AdaptationScopes =
        [("speaker", double.PositiveInfinity), ("30 s", 30)];

    private readonly Bench bench;
    private readonly string set;
    private readonly SpeechModel model;
    private readonly Recognizer recognizer;
    private readonly StaticFeatures[] utterances;
    private readonly DecodedLattice[] firstPassLattices;
    private readonly Workers workers = new(0);

    private AdaptationTable(Bench bench, string set)
    {
        this.bench = bench;
        this.set = set;
        model = SpeechModel.Load(bench.TrainedModel("tri"));
        recognizer = new Recognizer(model, new RecognitionOptions { LanguageModel = LanguageModel.Load(bench.WordTrigramPath) });
        Corpus corpus = Corpus.Load(bench.WavCorpus($"libri/{set}"));
        utterances = CorpusFeatures.Extract(corpus.Utterances, model.Acoustics.FrontEnd, workers, []);
        firstPassLattices =
            DecodeAll((decoder, i) => decoder.Lattice(utterances[i], model.Adapter.SpeakerIndependent, Search.AdaptationBeams));
    }

    private SearchTask Search => recognizer.Recognition.Task;

    private string Reference => $"libri/{set}.words.txt";

    public static void Print(Bench bench)
    {
        PrintHeader("Set", "Adapted to", "Method", "Word error", "Against", "Relative change (95% interval)");
        new AdaptationTable(bench, "dev").PrintRows();
        new AdaptationTable(bench, "dev-mp3").PrintRows();
    }

    private void PrintRows()
    {
        string unadapted = Recognize("none", [.. utterances.Select(_ => model.Adapter.SpeakerIndependent)]);
        PrintRow($"`{set}`", "", "unadapted", $"{bench.ErrorRate(Reference, unadapted):0.00}", "", "");
        foreach ((string scope, double seconds) in AdaptationScopes)
        {
            string bestPath = Recognize($"{seconds}.mllr", AdaptByMllr(seconds, lattice => lattice.BestPath().Occupancies()));
            PrintComparison(scope, "best path", bestPath, "unadapted", unadapted);
            foreach (double threshold in PosteriorThresholds)
            {
                SpeakerModel[] adapted = AdaptByMllr(seconds, lattice => lattice.Occupancies(threshold));
                string hypothesis = Recognize($"{seconds}.lattice-{threshold}", adapted);
                string method = threshold > 0 ? $"lattice, threshold {threshold}" : "lattice";
                PrintComparison(scope, method, hypothesis, "best path", bestPath);
            }
        }
    }

    // Prints the word error of one hypothesis file, and its relative change from a baseline's file.
    private void PrintComparison(string scope, string method, string hypothesis, string baselineName, string baseline)
    {
        using var score = JsonDocument.Parse(
            OutputOf(SonantPath, "score", bench.DataPath(Reference), hypothesis, "--compare", baseline, "--format", "json"));
        double errorRate = score.RootElement.GetProperty("error_rate").GetDouble();
        JsonElement comparison = score.RootElement.GetProperty("comparison");
        string change = $"{Signed("relative_change")}% ({Signed("relative_change_low")} to {Signed("relative_change_high")})";
        PrintRow($"`{set}`", scope, method, $"{errorRate:0.00}", baselineName, change);

        string Signed(string property) => $"{comparison.GetProperty(property).GetDouble():+0.0;-0.0;0.0}";
    }

    private T[] DecodeAll<T>(Func<UtteranceDecoder, int, T> decodeUtterance) =>
        recognizer.Recognition.RunPass("", utterances, workers, decodeUtterance);

    // Returns each utterance's adapted model. One transform is shared by each chunk of chunkSeconds of a speaker's speech.
    private SpeakerModel[] AdaptByMllr(double chunkSeconds, Func<DecodedLattice, Occupancy[]> occupanciesOf) =>
        model.Adapter.Adapt(
            utterances, CorpusFeatures.SpeakerChunks(utterances, chunkSeconds), [AdaptationStep.Mllr],
            (_, _, _) => [.. firstPassLattices.Select(occupanciesOf)], workers);

    // Decodes each utterance with its own model, and returns the path of the hypothesis file.
    private string Recognize(string name, SpeakerModel[] models)
    {
        Annotation[] annotations = DecodeAll((decoder, i) =>
        {
            StaticFeatures utterance = utterances[i];
            Tier words = recognizer.TierOf(decoder.BestPath(utterance, models[i], Search.Beams), utterance.TimeOf);
            return Utterances.Annotate(utterance, words);
        });
        string hypothesis = bench.WorkPath($"tri.{set}.{name}.txt");
        AnnotationFile.Save(hypothesis, annotations, AnnotationFormat.Text);
        return hypothesis;
    }
}
