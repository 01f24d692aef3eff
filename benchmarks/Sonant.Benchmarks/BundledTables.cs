using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Text;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>Measures and prints the tables of the bundled English model, which is given no lexicon.</summary>
internal static class BundledTables
{
    private const int MaxChildAge = 10;
    private const int StartUpRuns = 11;

    /// <summary>Table <c>bundled-boundaries</c>: the boundary error on TIMIT, without and with the refinement.</summary>
    public static void PrintBoundaries(Bench bench)
    {
        PrintHeader("Boundaries", "Mean error", "Within 10 ms", "25 ms", "50 ms");
        foreach ((string name, string[] options) in TimitSample.BoundaryKinds)
        {
            PrintRow([name, .. RecipeTables.BoundaryCells(TimitSample.AlignAndScore(bench, SonantPath, options))]);
        }
    }

    /// <summary>Table <c>bundled-conditions</c>: the phone error on mismatched speech, beside a <c>sat</c> model.</summary>
    public static void PrintConditions(Bench bench)
    {
        PrintHeader("Speech", "`sat`, unadapted", "Bundled, unadapted", "`sat`", "Bundled");
        string devReference = bench.DataPath("libri/dev.phones.txt");
        string childReference = bench.WorkPath("children.phones.txt");
        var telephone = new AudioPerturbation(
            Speed: 1, LowCutoffHertz: 300, HighCutoffHertz: 3400, SnrDecibels: null, NoiseColour: 0);
        var noise = new AudioPerturbation(Speed: 1, LowCutoffHertz: 0, HighCutoffHertz: null, SnrDecibels: 10, NoiseColour: 0.9);
        (string Name, string Corpus, string Reference)[] conditions =
        [
            ("`libri/dev`", bench.WavCorpus("libri/dev"), devReference),
            ("`libri/dev-mp3`", bench.WavCorpus("libri/dev-mp3"), bench.DataPath("libri/dev-mp3.phones.txt")),
            ("`dev`, 300 to 3400 Hz", WritePerturbedDev(bench, "telephone", telephone), devReference),
            ("`dev`, noise 10 dB below", WritePerturbedDev(bench, "noisy", noise), devReference),
            ("learners of up to 10 years", WriteChildCorpus(bench, childReference), childReference),
        ];
        string hypothesis = bench.WorkPath("conditions.phones.txt");
        string[] sat = ["--model", bench.TrainedModel("sat")];
        string[] unadapted = ["--adapt", "none"];
        foreach ((string name, string corpus, string reference) in conditions)
        {
            PrintRow(name, PhoneError([.. sat, .. unadapted]), PhoneError(unadapted), PhoneError(sat), PhoneError());

            string PhoneError(params string[] options)
            {
                RunSonant(["recognize", corpus, "-o", hypothesis, .. options]);
                return $"{bench.ErrorRate(reference, hypothesis):0.0}";
            }
        }
    }

    /// <summary>Table <c>start-up</c>: the time of the whole command that aligns one short file.</summary>
    public static void PrintStartUp(Bench bench)
    {
        PrintHeader("File", $"Median of {StartUpRuns} runs", "Slowest");
        string file = Corpus.Load(bench.DataPath("timit/sample")).Utterances[0].Recording.Name;
        var seconds = new double[StartUpRuns];
        for (int run = 0; run < StartUpRuns; run++)
        {
            seconds[run] = RunSonant("align", file, "-o", bench.WorkPath("one.tsv")).Seconds;
        }

        Array.Sort(seconds);
        PrintRow($"{AudioInfo.Read(file).Duration:0.0} s", $"{seconds[StartUpRuns / 2]:0.00} s", $"{seconds[^1]:0.00} s");
    }

    // Writes a perturbed copy of libri/dev, and returns its folder.
    private static string WritePerturbedDev(Bench bench, string name, AudioPerturbation perturbation)
    {
        var random = new Random(1);
        string corpus = bench.WorkPath(name);
        foreach (Utterance utterance in Corpus.Load(bench.WavCorpus("libri/dev")).Utterances)
        {
            WriteRecording(corpus, utterance, perturbation.Apply(utterance.Recording.Read(), random));
        }

        return corpus;
    }

    // Writes a corpus of the children in learners/dev, and the phones that they were asked to say. Returns the corpus's folder.
    private static string WriteChildCorpus(Bench bench, string referencePath)
    {
        HashSet<string> children =
        [
            .. File.ReadLines(bench.DataPath("learners/dev/spk2age"))
                .Select(line => line.Split(' ', '\t'))
                .Where(fields => int.Parse(fields[^1], null) <= MaxChildAge)
                .Select(fields => fields[0]),
        ];
        IReadOnlyList<Utterance> learners = Corpus.Load(bench.WavCorpus("learners/dev")).Utterances;
        ILookup<string, RatedWord> wordsById =
            RatingFile.Load(bench.DataPath("learners/dev.scores.tsv")).ToLookup(word => word.Utterance);

        string corpus = bench.WorkPath("children");
        List<string> referenceLines = [];
        foreach (Utterance utterance in learners.Where(utterance => children.Contains(utterance.Speaker)))
        {
            IEnumerable<string> phones = wordsById[utterance.Id].SelectMany(word => word.Phones).Select(Arpabet.WithoutStress);
            referenceLines.Add(string.Join(' ', phones.Prepend(utterance.Id)));
            WriteRecording(corpus, utterance, utterance.Recording.Read());
        }

        File.WriteAllLines(referencePath, referenceLines);
        return corpus;
    }

    private static void WriteRecording(string corpus, Utterance utterance, Waveform audio)
    {
        string speakerFolder = Directory.CreateDirectory(Path.Combine(corpus, utterance.Speaker)).FullName;
        using FileStream file = File.Create(Path.Combine(speakerFolder, utterance.Id + ".wav"));
        WavWriter.Write(file, audio);
    }
}
