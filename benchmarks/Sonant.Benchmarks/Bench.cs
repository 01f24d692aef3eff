using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Evaluation;

namespace Sonant.Benchmarks;

/// <summary>
/// What all the benchmark tables share: the folder of corpora, the folder for their own files, the models that are trained on
/// <c>libri/train</c>, and scoring against the corpora's references.
/// </summary>
internal sealed class Bench(string dataFolder, string workFolder)
{
    /// <summary>The experiment on which the papers' tables are published.</summary>
    public Experiment Libri => field ??= new Experiment(DescribeLibri(), workFolder, WorkPath("corpora"));

    public string CmuDictPath => DataPath("english/cmudict.dict");

    public string PhoneBigramPath => DataPath("english/phones.2gram.arpa");

    public string WordTrigramPath => DataPath("english/words.3gram.arpa.gz");

    /// <summary>Resolves a path against the folder of corpora. An absolute path is returned as it is.</summary>
    public string DataPath(string path) => Path.Combine(dataFolder, path);

    /// <summary>Resolves a path against the work folder, which is created if need be.</summary>
    public string WorkPath(string path) => Path.Combine(Directory.CreateDirectory(workFolder).FullName, path);

    /// <summary>
    /// Returns the folder of a copy of a corpus as 16 kHz WAV files, so that timings do not include a codec. The copy is made on
    /// first use, and kept for later runs.
    /// </summary>
    public string WavCorpus(string corpus)
    {
        string source = DataPath(corpus);
        string copy = WorkPath(Path.Combine("wav", corpus));
        if (!Directory.Exists(copy))
        {
            if (!Directory.Exists(source))
            {
                throw new MissingDataException($"there is no corpus {source}", "docs/papers/README.md says where to get it");
            }

            string partialCopy = copy + ".partial";
            Parallel.ForEach(
                Directory.GetFiles(source, "*", SearchOption.AllDirectories),
                file => CopyCorpusFile(file, Path.Combine(partialCopy, Path.GetRelativePath(source, file))));
            Directory.Move(partialCopy, copy);
        }

        return copy;
    }

    /// <summary>Returns the path of a recipe's model of <c>libri/train</c>, which is trained on first use in each run.</summary>
    public string TrainedModel(string recipe) => Libri.Train(recipe).Path;

    /// <summary>Returns what it cost to train the model that <see cref="TrainedModel"/> returns.</summary>
    public JobCost TrainingCost(string recipe) => Libri.Train(recipe).Cost;

    /// <summary>Returns the error rate, in percent, of a hypothesis file against a reference in the folder of corpora.</summary>
    public double ErrorRate(string reference, string hypothesisPath) =>
        Scoring.Errors(AnnotationFile.Load(DataPath(reference)), AnnotationFile.Load(hypothesisPath)).ErrorRate;

    private ExperimentData DescribeLibri() => new()
    {
        TrainingSet = DataSetOf("libri/train"),
        TestSets = [DataSetOf("libri/dev"), DataSetOf("libri/dev-mp3")],
        MoreTrainingSets = [DataSetOf("test-other"), DataSetOf("dev-other")],
        TimedSet = DataSetOf("timit/sample"),
        LexiconPath = CmuDictPath,
        PhoneLanguageModelPath = PhoneBigramPath,
        WordLanguageModelPath = WordTrigramPath,
        QueryFolder = DataPath("libri/queries"),
        RatedSets = (RatedSetOf("learners/train"), RatedSetOf("learners/dev")),
    };

    private DataSet DataSetOf(string corpus) => new(Path.GetFileName(corpus), () => WavCorpus(corpus));

    private RatedSet RatedSetOf(string corpus) => new(DataSetOf(corpus), DataPath(corpus + ".scores.tsv"));

    // Audio is converted to WAV, and a Kaldi wav.scp is changed to name the converted files.
    private static void CopyCorpusFile(string source, string target)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        if (AudioFormats.HasAudioExtension(source))
        {
            using FileStream stream = File.Create(Path.ChangeExtension(target, ".wav"));
            WavWriter.Write(stream, Waveform.Read(source, new AudioOptions { SampleRate = 16000 }));
        }
        else if (Path.GetFileName(source) == "wav.scp")
        {
            File.WriteAllLines(target, File.ReadLines(source).Select(line => Path.ChangeExtension(line, ".wav")));
        }
        else
        {
            File.WriteAllBytes(target, File.ReadAllBytes(source));
        }
    }
}
