using Sonant.Adaptation;
using Sonant.Annotations;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Recognition;
using Sonant.Text;
using static Sonant.Benchmarks.MarkdownTable;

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

    private readonly DataSet set;
    private readonly SpeechModel model;
    private readonly Recognizer recognizer;
    private readonly StaticFeatures[] utterances;
    private readonly DecodedLattice[] firstPassLattices;
    private readonly Workers workers = new(0);

    private AdaptationTable(Experiment experiment, DataSet set)
    {
        this.set = set;
        var options = new RecognitionOptions { LanguageModel = LanguageModel.Load(experiment.WordLanguageModel) };
        model = experiment.Train("tri").Load();
        recognizer = new Recognizer(model, options);
        utterances = CorpusFeatures.Extract(set.Corpus.Utterances, model.Acoustics.FrontEnd, workers, []);
        firstPassLattices =
            DecodeAll((decoder, i) => decoder.Lattice(utterances[i], model.Adapter.SpeakerIndependent, Search.AdaptationBeams));
    }

    private SearchTask Search => recognizer.Recognition.Task;

    public static void Print(Experiment experiment)
    {
        PrintHeader("Set", "Adapted to", "Method", "Word error", "Against", "Relative change (95% interval)");
        foreach (DataSet set in experiment.TestSets)
        {
            new AdaptationTable(experiment, set).PrintRows();
        }
    }

    private void PrintRows()
    {
        TestResult unadapted = Recognize([.. utterances.Select(_ => model.Adapter.SpeakerIndependent)]);
        PrintRow($"`{set.Name}`", "", "unadapted", $"{unadapted:0.00}", "", "");
        foreach ((string scope, double seconds) in AdaptationScopes)
        {
            TestResult bestPath = Recognize(AdaptByMllr(seconds, lattice => lattice.BestPath().Occupancies()));
            PrintComparison(scope, "best path", bestPath, "unadapted", unadapted);
            foreach (double threshold in PosteriorThresholds)
            {
                SpeakerModel[] adapted = AdaptByMllr(seconds, lattice => lattice.Occupancies(threshold));
                string method = threshold > 0 ? $"lattice, threshold {threshold}" : "lattice";
                PrintComparison(scope, method, Recognize(adapted), "best path", bestPath);
            }
        }
    }

    private void PrintComparison(string scope, string method, TestResult result, string baselineName, TestResult baseline) =>
        PrintRow($"`{set.Name}`", scope, method, $"{result:0.00}", baselineName, result.ChangeFrom(baseline));

    private T[] DecodeAll<T>(Func<UtteranceDecoder, int, T> decodeUtterance) =>
        recognizer.Recognition.RunPass("", utterances, workers, decodeUtterance);

    // Returns each utterance's adapted model. One transform is shared by each chunk of chunkSeconds of a speaker's speech.
    private SpeakerModel[] AdaptByMllr(double chunkSeconds, Func<DecodedLattice, Occupancy[]> occupanciesOf) =>
        model.Adapter.Adapt(
            utterances, CorpusFeatures.SpeakerChunks(utterances, chunkSeconds), [AdaptationStep.Mllr],
            (_, _, _) => [.. firstPassLattices.Select(occupanciesOf)], workers);

    // Decodes each utterance with its own model, and scores the words.
    private TestResult Recognize(SpeakerModel[] models)
    {
        Annotation[] annotations = DecodeAll((decoder, i) =>
        {
            StaticFeatures utterance = utterances[i];
            Tier words = recognizer.TierOf(decoder.BestPath(utterance, models[i], Search.Beams), utterance.TimeOf);
            return Utterances.Annotate(utterance, words);
        });
        return Experiment.ScoreWords(set, annotations);
    }
}
