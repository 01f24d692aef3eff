using System.CommandLine;
using Sonant.Cli;
using Sonant.Cli.Options;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.Text;

namespace Sonant.Benchmarks;

/// <summary>The command <c>papers</c>, which prints the papers' tables on a researcher's own corpora or on TIMIT.</summary>
internal sealed class PapersCommand : Command
{
    private readonly Argument<string> work = new("WORK")
    {
        Description = "A folder for copies of the corpora. Each run also makes a new folder in it, for its models.",
    };

    private readonly Argument<string[]> names = new("NAME") { Description = $"Papers or tables; all by default: {ListNames()}." };
    private readonly Option<string> timit = OptionFactory.Text("--timit", "DIR", "TIMIT, in place of --train, --dev and --test.");
    private readonly Option<string> train = OptionFactory.Text("--train", "DIR", "The training corpus, in any layout.");
    private readonly Option<string> dev = OptionFactory.Text("--dev", "DIR", "The corpus on which margin training stops early.");
    private readonly Option<string[]> test = OptionFactory.RepeatedText("--test", "DIR", "A test corpus. It may be repeated.");
    private readonly Option<string[]> moreTrain = OptionFactory.RepeatedText(
        "--more-train", "DIR", "Further speakers, for a table that varies their number. It may be repeated.");

    private readonly Option<string> lexicon = OptionFactory.Text(
        "--lexicon", "FILE", "A pronouncing dictionary. Without it or --graphemes, the corpora need phone times.");

    private readonly Option<bool> graphemes = OptionFactory.Flag("--graphemes", "Treat each letter as a phone.");
    private readonly Option<string> wordModel =
        OptionFactory.Text("--lm", "ARPA", "An n-gram model of words; by default a trigram of the training transcripts.");

    private readonly Option<string> phoneModel =
        OptionFactory.Text("--phone-lm", "ARPA", "An n-gram model of phones; by default a bigram of the training transcripts.");

    private readonly Option<string> map = OptionFactory.Text(
        "--map", "FILE", "Lines of 'from to' that fold phones for scoring. By default phone times fold to TIMIT's 39.");

    private readonly Option<string> queries = OptionFactory.Text(
        "--queries", "DIR", "A folder of spoken examples for each word to search for in the first test corpus.");

    private readonly Option<string> learners = OptionFactory.Text(
        "--learners", "DIR", "Rated readings: the corpora train and dev, with train.scores.tsv and dev.scores.tsv.");

    public PapersCommand()
        : base("papers", "Print the papers' tables, measured on your own corpora or on TIMIT.")
    {
        names.Validators.Add(UsageChecks.RefuseUnknownOptions);
        work.Validators.Add(UsageChecks.RefuseUnknownOptions);
        Arguments.Add(work);
        Arguments.Add(names);
        Option[] options =
            [timit, train, dev, test, moreTrain, lexicon, graphemes, wordModel, phoneModel, map, queries, learners];
        Array.ForEach(options, Options.Add);
        SetAction(Run);
    }

    private static string ListNames() => string.Join(", ",
        from table in PaperTables.All
        group table.Name by table.Paper into paper
        select $"{paper.Key} ({string.Join(", ", paper)})");

    private static PaperTable[] FindTables(string name) =>
        Array.FindAll(PaperTables.All, table => table.Paper == name || table.Name == name) is [_, ..] found
            ? found
            : throw new UsageException($"There is no paper or table '{name}'. The names are {ListNames()}.");

    // The first name of the form run-N that is free, so that nothing in the work folder is replaced or reused.
    private static string NewRunFolder(string workFolder)
    {
        string path = Enumerable.Range(1, int.MaxValue)
            .Select(number => Path.Combine(workFolder, $"run-{number}"))
            .First(candidate => !Path.Exists(candidate));
        return Directory.CreateDirectory(path).FullName;
    }

    private int Run(ParseResult parsed)
    {
        PaperTable[] tables = parsed.GetValue(names) is [_, ..] given ? [.. given.SelectMany(FindTables)] : PaperTables.All;
        string workFolder = Path.GetFullPath(parsed.GetRequiredValue(work));
        var corpora = new UserCorpora(workFolder);
        ExperimentData data = ReadData(parsed, corpora);
        string runFolder = NewRunFolder(workFolder);
        Console.Error.WriteLine($"The models and the hypotheses go to {runFolder}.");

        var experiment = new Experiment(data, runFolder, corpora.CopyFolder);
        return TableRunner.Print(tables.Distinct().Select(table => (table.Name, new Action(() => table.Print(experiment)))));
    }

    // Every input is read here, so that a mistake is reported before any training.
    private ExperimentData ReadData(ParseResult parsed, UserCorpora corpora)
    {
        if (parsed.Has(lexicon))
        {
            parsed.Refuse([graphemes], "does not go with --lexicon");
        }

        string? CheckedPath<T>(Option<string> option, Func<string, T> load)
        {
            string? path = parsed.GetValue(option);
            _ = path is null ? default : load(path);
            return path;
        }

        ExperimentData sets = parsed.GetValue(timit) is { } root ? ReadTimit(parsed, corpora, root) : ReadSets(parsed, corpora);
        return sets with
        {
            MoreTrainingSets = [.. parsed.GetValue(moreTrain)!.Select(path => corpora.Load(path))],
            LexiconPath = CheckedPath(lexicon, path => Lexicon.Load(path)),
            UsesGraphemes = parsed.GetValue(graphemes),
            WordLanguageModelPath = CheckedPath(wordModel, LanguageModel.Load),
            PhoneLanguageModelPath = CheckedPath(phoneModel, LanguageModel.Load),
            PhoneMap = parsed.GetValue(map) is { } mapPath ? LabelMap.Load(mapPath) : null,
            QueryFolder = CheckedPath(queries, Directory.GetDirectories),
            RatedSets = parsed.GetValue(learners) is { } folder
                ? (corpora.LoadRated(folder, "train"), corpora.LoadRated(folder, "dev"))
                : null,
        };
    }

    private ExperimentData ReadTimit(ParseResult parsed, UserCorpora corpora, string folder)
    {
        parsed.Refuse([train, dev, test], "does not go with --timit, which has its standard splits");
        return new ExperimentData
        {
            TrainingSet = corpora.LoadTimit(folder, TimitSplit.Train, "train"),
            DevSet = corpora.LoadTimit(folder, TimitSplit.Dev, "dev"),
            TestSets = [corpora.LoadTimit(folder, TimitSplit.CoreTest, "core-test")],
            FullTimitTestSet = corpora.LoadTimit(folder, TimitSplit.FullTest, "full-test"),
        };
    }

    private ExperimentData ReadSets(ParseResult parsed, UserCorpora corpora)
    {
        if (parsed.GetValue(train) is not { } trainPath || parsed.GetValue(test) is not [_, ..] testPaths)
        {
            throw new UsageException("Give --train and --test, or --timit.");
        }

        bool needsPhoneTimes = !parsed.Has(lexicon) && !parsed.GetValue(graphemes);
        return new ExperimentData
        {
            TrainingSet = corpora.Load(trainPath, needsPhoneTimes),
            DevSet = parsed.GetValue(dev) is { } devPath ? corpora.Load(devPath, needsPhoneTimes) : null,
            TestSets = [.. testPaths.Select(path => corpora.Load(path, needsPhoneTimes))],
        };
    }
}
