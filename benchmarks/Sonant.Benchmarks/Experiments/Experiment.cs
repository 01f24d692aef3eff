using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.Text;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>
/// Trains, recognises and scores on one <see cref="ExperimentData"/>. The papers' tables use nothing else, so they run on any
/// corpus. A member whose data is missing throws <see cref="MissingDataException"/>, which skips the table.
/// </summary>
/// <param name="data">The corpora, lexicon and language models.</param>
/// <param name="workFolder">The folder for models and results. No model is taken from an earlier run.</param>
/// <param name="copyFolder">The folder for subsets of the corpora.</param>
internal sealed class Experiment(ExperimentData data, string workFolder, string copyFolder)
{
    private const int PhoneModelOrder = 2;
    private const int WordModelOrder = 3;
    private const string LexiconFix = "give --lexicon FILE or --graphemes";

    private readonly Dictionary<string, (string Path, JobCost Cost)> outputsByCommand = [];
    private readonly HashSet<string> usedFileNames = [];

    public DataSet TrainingSet => data.TrainingSet;

    public IReadOnlyList<DataSet> MoreTrainingSets => data.MoreTrainingSets.Count > 0
        ? data.MoreTrainingSets
        : throw new MissingDataException("it needs further training speakers", "give a corpus of them with --more-train DIR");

    public IReadOnlyList<DataSet> TestSets => data.TestSets;

    public DataSet TestSet => data.TestSets[0];

    public DataSet? FullTimitTestSet => data.FullTimitTestSet;

    /// <summary>A set with phone times, which <see cref="References.TimedPhones"/> gives, or null if there is none.</summary>
    public DataSet? TimedSet => data.TimedSet ?? TestSets.FirstOrDefault(set => set.HasPhoneTimes);

    public string? QueryFolder => data.QueryFolder;

    public (RatedSet Training, RatedSet Test) RatedSets => data.RatedSets
        ?? throw new MissingDataException("there are no rated readings", "give a folder of them with --learners DIR");

    /// <summary>False if the models are trained on phone times, and so cannot recognise words.</summary>
    public bool HasLexicon => data.LexiconPath is not null || data.UsesGraphemes;

    public string PhoneLanguageModel => field ??= data.PhoneLanguageModelPath ?? EstimatePhoneLanguageModel();

    public string WordLanguageModel
    {
        get
        {
            RequireLexicon();
            return field ??= data.WordLanguageModelPath ?? EstimateWordLanguageModel();
        }
    }

    /// <summary>The options with which to recognise phones inside this process, for <see cref="ScorePhones"/>.</summary>
    public RecognitionOptions PhoneRecognition =>
        new() { Phones = true, LanguageModel = LanguageModel.Load(PhoneLanguageModel), KeepSilence = !HasLexicon };

    private Lexicon Lexicon => field ??= data.LexiconPath is { } path ? Lexicon.Load(path) : Lexicon.Graphemes;

    private string[] LexiconArguments => data.LexiconPath is { } path ? ["--lexicon", path] : HasLexicon ? ["--graphemes"] : [];

    /// <summary>Skips a table of words, before it trains anything, if there is no lexicon.</summary>
    public void RequireLexicon()
    {
        if (!HasLexicon)
        {
            throw new MissingDataException("there is no lexicon", LexiconFix);
        }
    }

    /// <summary>Resolves a path against the work folder, which is created if need be.</summary>
    public string WorkPath(string path) => Path.Combine(Directory.CreateDirectory(workFolder).FullName, path);

    /// <summary>Returns a model, which is trained only the first time that it is asked for.</summary>
    /// <param name="recipe">The recipe's name and its options, such as "margin --states 1".</param>
    /// <param name="from">The model to start from, if any.</param>
    /// <param name="sets">The corpora to train on; by default the training set.</param>
    public TrainedModel Train(string recipe, TrainedModel? from = null, params DataSet[] sets)
    {
        string[] words = SplitOptions(recipe);
        string[] start = from is null ? LexiconArguments : ["--from", from.Path];
        string[] dev = data.DevSet is { } devSet && TakesDevSet(words[0], from) ? ["--dev", devSet.Folder] : [];
        return TrainOnce(recipe, ["train", .. FoldersOf(sets), .. start, .. dev, "--recipe", .. words]);
    }

    /// <summary>As <see cref="Train"/>, for <c>discover</c> with these options.</summary>
    public TrainedModel Discover(string options, params DataSet[] sets) =>
        TrainOnce($"units {options}", ["discover", .. FoldersOf(sets), .. SplitOptions(options)]);

    /// <summary>Recognises the phones of a set with further options, such as "--adapt none", and scores them.</summary>
    public TestResult RecognizePhones(TrainedModel model, DataSet set, string options = "", params string[] arguments)
    {
        string[] silence = HasLexicon ? [] : ["--keep-silence"];
        string[] grammar = ["--phones", "--lm", PhoneLanguageModel, .. silence];
        (IReadOnlyList<Annotation> phones, JobCost cost) = Recognize(model, set, options, [.. grammar, .. arguments]);
        return ScorePhones(set, phones) with { Cost = cost };
    }

    /// <summary>As <see cref="RecognizePhones"/>, for words.</summary>
    public TestResult RecognizeWords(TrainedModel model, DataSet set, string options = "", params string[] arguments)
    {
        string[] grammar = ["--lm", WordLanguageModel];
        (IReadOnlyList<Annotation> words, JobCost cost) = Recognize(model, set, options, [.. grammar, .. arguments]);
        return ScoreWords(set, words) with { Cost = cost };
    }

    /// <summary>Runs <c>recognize</c>. The options are split at spaces, and the arguments, which may be paths, are not.</summary>
    public (IReadOnlyList<Annotation> Hypothesis, JobCost Cost) Recognize(
        TrainedModel model, DataSet set, string options = "", params string[] arguments)
    {
        (string output, JobCost cost) = RunOnce(
            ["recognize", set.Folder, "--model", model.Path, .. SplitOptions(options), .. arguments],
            $"{Path.GetFileNameWithoutExtension(model.Path)}.{set.Name} {options}",
            ".json");
        return (AnnotationFile.Load(output), cost);
    }

    /// <summary>Scores phones. Against phone times, silence is a phone as in the TIMIT protocol, and frames count too.</summary>
    public TestResult ScorePhones(DataSet set, IReadOnlyList<Annotation> hypothesis)
    {
        if (HasLexicon)
        {
            return new TestResult(Scoring.Errors(Pronunciations(set), hypothesis, new ScoringOptions { Map = data.PhoneMap }));
        }

        Annotation[] reference = TimedPhones(set);
        var options = new ScoringOptions { Map = data.PhoneMap ?? LabelMap.Timit39, KeepSilence = true };
        return new TestResult(
            Scoring.Errors(reference, hypothesis, options), Scoring.FrameErrors(reference, hypothesis, options).ErrorRate);
    }

    public static TestResult ScoreWords(DataSet set, IReadOnlyList<Annotation> hypothesis) =>
        new(Scoring.Errors(References.Words(set), hypothesis));

    /// <summary>Returns the utterances of a set that satisfy a condition on them and their index, as a set.</summary>
    public DataSet Subset(DataSet set, string name, Func<Utterance, int, bool> isKept) =>
        new(name, () => CorpusCopy.Write([.. set.Corpus.Utterances.Where(isKept)], copyFolder, name));

    /// <summary>Returns one utterance in every <paramref name="step"/> of a set, for a table that has many rows.</summary>
    public DataSet EveryNth(DataSet set, int step) => Subset(set, $"{set.Name}-1-in-{step}", (_, index) => index % step == 0);

    private static string[] SplitOptions(string options) => options.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static bool TakesDevSet(string recipeName, TrainedModel? from) =>
        RecipeTable.Find(RecipeTable.Named(recipeName)!.Recipe, from?.Load()).Uses(RecipeOptions.Development);

    private static Annotation[] TimedPhones(DataSet set) => References.TimedPhones(set) is [_, ..] phones
        ? phones
        : throw new MissingDataException($"{set.Name} has no phone times", LexiconFix);

    private Annotation[] Pronunciations(DataSet set) => References.Pronunciations(set, Lexicon) is [_, ..] phones
        ? phones
        : throw new MissingDataException($"no transcript of {set.Name} has all its words in the lexicon", "add the words");

    private IEnumerable<string> FoldersOf(DataSet[] sets) => sets.DefaultIfEmpty(TrainingSet).Select(set => set.Folder);

    private TrainedModel TrainOnce(string description, string[] command)
    {
        (string path, JobCost cost) = RunOnce(command, description, ".sonant");
        return new TrainedModel(path, cost);
    }

    // Runs a command of sonant with a new output file, unless the same command has run before.
    private (string Path, JobCost Cost) RunOnce(string[] command, string description, string extension)
    {
        string key = string.Join('\n', command);
        if (!outputsByCommand.TryGetValue(key, out (string Path, JobCost Cost) output))
        {
            string path = NewFile(description, extension);
            outputsByCommand[key] = output = (path, RunSonant([.. command, "-o", path]));
        }

        return output;
    }

    // Names a file after a description such as "margin --states 1". A name that this run has used already gets a number.
    private string NewFile(string description, string extension)
    {
        string stem = KaldiImporter.FileNameFor(description.Trim().Replace(" --", ".").Replace(' ', '-'));
        string name = stem + extension;
        for (int number = 2; !usedFileNames.Add(name); number++)
        {
            name = $"{stem}.{number}{extension}";
        }

        return WorkPath(name);
    }

    // Phone times are folded to 48 phones, as training folds them. The search adds the pauses itself.
    private string EstimatePhoneLanguageModel()
    {
        Annotation[] reference = HasLexicon ? Pronunciations(TrainingSet) : TimedPhones(TrainingSet);
        IEnumerable<IEnumerable<string>> sentences = HasLexicon
            ? reference.Select(LabelsOf)
            : reference.Select(phones => LabelsOf(phones).Select(TimitPhones.To48).OfType<string>().Where(IsSpeech));
        return SaveLanguageModel("phones.arpa", sentences, PhoneModelOrder);

        static bool IsSpeech(string phone) => phone != ScoringLabels.Silence;
    }

    private string EstimateWordLanguageModel()
    {
        IEnumerable<IEnumerable<string>> sentences =
            References.Words(TrainingSet).Select(words => LabelsOf(words).Select(ScoringLabels.Normalize));
        return SaveLanguageModel("words.arpa", sentences, WordModelOrder);
    }

    private static IEnumerable<string> LabelsOf(Annotation annotation) =>
        annotation.Tiers[0].Intervals.Select(interval => interval.Label);

    private string SaveLanguageModel(string name, IEnumerable<IEnumerable<string>> sentences, int order)
    {
        string path = WorkPath(name);
        LanguageModel.Estimate(sentences.Select(sentence => sentence.ToArray()), order).Save(path);
        return path;
    }
}
