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
/// Each row is what <c>recognize --adapt</c> gives. An instance measures one test set with one kind of lattice inside this
/// process, so that the first pass, which all its rows share, is run only once.
/// </summary>
internal sealed class AdaptationTable
{
    // Lattice MLLR counts a state at a frame only if its phone's posterior there reaches the threshold.
    private const double PapersThreshold = 0.8;
    private static readonly double[] Thresholds = [0, PapersThreshold, new AdaptationOptions().ConfidenceThreshold];

    // The paper adapts to each message, of 10 to 50 s.
    private const double MessageSeconds = 30;

    private readonly DataSet set;
    private readonly string kindName;
    private readonly SpeechModel model;
    private readonly Recognizer recognizer;
    private readonly StaticFeatures[] utterances;
    private readonly DecodedLattice[] firstPassLattices;
    private readonly TestResult unadapted;
    private readonly Workers workers = new(0);

    private AdaptationTable(Experiment experiment, DataSet set, LatticeKind kind)
    {
        this.set = set;
        kindName = kind == LatticeKind.Map ? "map" : "search";
        var options = new RecognitionOptions { LanguageModel = LanguageModel.Load(experiment.WordLanguageModel) };
        model = experiment.Train("tri").Load();
        recognizer = new Recognizer(model, options with { LatticeKind = kind });
        utterances = CorpusFeatures.Extract(set.Corpus.Utterances, model.Acoustics.FrontEnd, workers, []);
        firstPassLattices =
            DecodeAll((decoder, i) => decoder.Lattice(utterances[i], model.Adapter.SpeakerIndependent, Search.AdaptationBeams));
        unadapted = Recognize([.. utterances.Select(_ => model.Adapter.SpeakerIndependent)]);
    }

    private SearchTask Search => recognizer.Recognition.Task;

    public static void Print(Experiment experiment)
    {
        PrintHeader(
            "Set", "Lattices", "Adapted to", "Rounds", "Method", "Word error", "Against", "Relative change (95% interval)");
        foreach (DataSet set in experiment.TestSets)
        {
            var search = new AdaptationTable(experiment, set, LatticeKind.Search);
            search.PrintUnadapted();
            search.PrintAdapted(double.PositiveInfinity, rounds: 1, Thresholds);

            var map = new AdaptationTable(experiment, set, LatticeKind.Map);
            map.PrintUnadapted();
            map.PrintAdapted(double.PositiveInfinity, rounds: 1, PapersThreshold);
            map.PrintAdapted(double.PositiveInfinity, rounds: 2, PapersThreshold);
            if (set == experiment.TestSet)
            {
                map.PrintAdapted(MessageSeconds, rounds: 2, PapersThreshold);
            }
        }
    }

    private void PrintUnadapted() =>
        PrintRow($"`{set.Name}`", $"`{kindName}`", "", "", "unadapted", $"{unadapted:0.00}", "", "");

    // Prints MLLR from the best path, and then from the lattice with each threshold. Each chunk of chunkSeconds of a speaker's
    // speech has its own transforms.
    private void PrintAdapted(double chunkSeconds, int rounds, params double[] thresholds)
    {
        string[] conditions =
            [$"`{set.Name}`", $"`{kindName}`", double.IsFinite(chunkSeconds) ? $"{chunkSeconds} s" : "speaker", $"{rounds}"];
        TestResult bestPath = Recognize(Adapt(chunkSeconds, rounds, lattice => lattice.BestPath().Occupancies()));
        PrintRow([.. conditions, "best path", $"{bestPath:0.00}", "unadapted", bestPath.ChangeFrom(unadapted)]);
        foreach (double threshold in thresholds)
        {
            TestResult result = Recognize(Adapt(chunkSeconds, rounds, lattice => lattice.Occupancies(threshold)));
            string method = threshold > 0 ? $"lattice, threshold {threshold}" : "lattice";
            PrintRow([.. conditions, method, $"{result:0.00}", "best path", result.ChangeFrom(bestPath)]);
        }
    }

    private T[] DecodeAll<T>(Func<UtteranceDecoder, int, T> decodeUtterance) =>
        recognizer.Recognition.RunPass("", utterances, workers, decodeUtterance);

    // Returns each utterance's adapted model.
    private SpeakerModel[] Adapt(double chunkSeconds, int rounds, Func<DecodedLattice, Occupancy[]> occupanciesOf)
    {
        Occupancy[][] FindOccupancies(int round, int[] indices, SpeakerModel[] speakers)
        {
            StaticFeatures[] sample = [.. indices.Select(index => utterances[index])];
            return recognizer.Recognition.RunPass("", sample, workers, (decoder, i) => occupanciesOf(
                round == 0 ? firstPassLattices[indices[i]] : decoder.Lattice(sample[i], speakers[i], Search.AdaptationBeams)));
        }

        int[][] groups = CorpusFeatures.SpeakerChunks(utterances, chunkSeconds);
        AdaptationStep[] steps = model.Adapter.PlanSteps(AdaptationStep.Mllr, rounds);
        return model.Adapter.Adapt(utterances, groups, steps, FindOccupancies, workers);
    }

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
