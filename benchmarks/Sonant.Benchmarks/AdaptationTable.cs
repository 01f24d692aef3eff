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
using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks;

/// <summary>
/// The comparison of Padmanabhan, Saon and Zweig on one set. Each cell is what <c>recognize --adapt</c> gives; the first pass,
/// which is the same for all of them, is run only once.
/// </summary>
internal sealed class AdaptationTable
{
    private static readonly double[] Thresholds = [0, 0.5, 0.8, 0.95];

    private readonly Bench bench;
    private readonly string set;
    private readonly SpeechModel model;
    private readonly Recognizer recognizer;
    private readonly StaticFeatures[] utterances;
    private readonly DecodedLattice[] firstPass;
    private readonly Workers workers = new(0);

    private AdaptationTable(Bench bench, string set)
    {
        (this.bench, this.set, model) = (bench, set, SpeechModel.Load(bench.Model("tri")));
        recognizer = new Recognizer(model, new() { LanguageModel = LanguageModel.Load(bench.Data(WordTables.Trigram)) });
        utterances = CorpusFeatures.Extract(
            Corpus.Load(bench.Wav($"libri/{set}")).Utterances, model.Acoustics.FrontEnd, workers, []);
        firstPass = Pass((decoder, i) => decoder.Lattice(utterances[i], model.Adapter.SpeakerIndependent, Search.AdaptationBeams));
    }

    private SearchTask Search => recognizer.Recognition.Task;

    public static void Print(Bench bench)
    {
        Header("Set", "Adapted to", "Method", "Word error", "Against", "Relative change (95% interval)");
        new AdaptationTable(bench, "dev").PrintRows();
        new AdaptationTable(bench, "dev-mp3").PrintRows();
    }

    private void PrintRows()
    {
        string unadapted = Recognize("none", [.. utterances.Select(_ => model.Adapter.SpeakerIndependent)]);
        Row($"`{set}`", "", "unadapted", $"{bench.Errors($"libri/{set}.words.txt", unadapted).ErrorRate:0.00}", "", "");
        foreach ((string span, double seconds) in new[] { ("speaker", double.PositiveInfinity), ("30 s", 30) })
        {
            string bestPath = Recognize($"{seconds}.mllr", Adapt(seconds, lattice => lattice.BestPath().Occupancies()));
            PrintRow(span, "best path", bestPath, "unadapted", unadapted);
            foreach (double threshold in Thresholds)
            {
                string output = Recognize(
                    $"{seconds}.lattice-{threshold}", Adapt(seconds, lattice => lattice.Occupancies(threshold)));
                PrintRow(span, threshold > 0 ? $"lattice, threshold {threshold}" : "lattice", output, "best path", bestPath);
            }
        }
    }

    private void PrintRow(string span, string method, string output, string baselineName, string baseline)
    {
        using var printed = JsonDocument.Parse(
            Bench.Output("score", bench.Data($"libri/{set}.words.txt"), output, "--compare", baseline, "--format", "json"));
        string Change(string part) =>
            $"{printed.RootElement.GetProperty("comparison").GetProperty("relative_change" + part).GetDouble():+0.0;-0.0;0.0}";
        string errors = $"{printed.RootElement.GetProperty("error_rate").GetDouble():0.00}";
        Row($"`{set}`", span, method, errors, baselineName, $"{Change("")}% ({Change("_low")} to {Change("_high")})");
    }

    private T[] Pass<T>(Func<UtteranceDecoder, int, T> decode) => recognizer.Recognition.RunPass("", utterances, workers, decode);

    private SpeakerModel[] Adapt(double seconds, Func<DecodedLattice, Occupancy[]> label) => model.Adapter.Adapt(
        utterances, CorpusFeatures.SpeakerChunks(utterances, seconds), [AdaptationStep.Mllr], (_, _, _) =>
            [.. firstPass.Select(label)], workers);

    private string Recognize(string name, SpeakerModel[] models)
    {
        string output = bench.Work($"tri.{set}.{name}.txt");
        Annotation[] annotations = Pass((decoder, i) => Utterances.Annotate(
            utterances[i], recognizer.TierOf(decoder.BestPath(utterances[i], models[i], Search.Beams), utterances[i].TimeOf)));
        AnnotationFile.Save(output, annotations, AnnotationFormat.Text);
        return output;
    }
}
