using System.CommandLine;
using System.Diagnostics;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Scheduling;

namespace Sonant.Cli.Commands;

internal sealed class TrainCommand : SonantCommand
{
    private static readonly TrainingOptions Defaults = new();

    private readonly CorpusInput input = new("CORPUS", "Folders of recordings with transcripts; the layout is detected.");
    private readonly ModelInput sources =
        new("--from", "Start from this model's phones, lexicon and alignments; 'bundled' for the English one.", trains: true);
    private readonly ModelOutput output = new();
    private readonly MarginInput margin = new();
    private readonly SemiMarkovInput semiMarkov = new();
    private readonly SvmInput svm = new("none");
    private readonly SvmHmmInput svmHmm = new();
    private readonly ClusterInput cluster = new();
    private readonly ChoiceOption<Recipe> recipe = new(
        "--recipe", "The kind of model; by default the one that suits most uses, now sat.");
    private readonly ChoiceOption<Estimator> estimator = new(
        "--estimator", "How frames are assigned to states; viterbi by default.");
    private readonly Option<int?> sampleRate = OptionChecks.SampleRate(
        "The model's rate; 16000 by default, 8000 for telephone speech.");

    private readonly Option<bool> omitLexicon = OptionChecks.Flag(
        "--omit-lexicon", "Leave the lexicon out of the model file, which then pronounces every word by its spelling model.");

    private readonly Option<string> scores = OptionChecks.Text(
        "--scores", "FILE", "For --recipe assess: the table of the corpus's words, phones and ratings.");

    private readonly Option<string> trace = OptionChecks.Text(
        "--trace", "PATH", "Write the likelihood or the loss of each pass to this TSV file, for 'sonant report'.");

    private readonly Option<string> cache = OptionChecks.Text(
        "--cache", "DIR", "Keep the features in this folder, for later trainings. Those unused for 30 days are deleted.");

    private readonly Option<int?> states = OptionChecks.Number<int>(
        "--states", $"HMM states in a phone; {Defaults.StatesPerPhone} by default.", 1, 3);

    private readonly Option<int?> gaussians = OptionChecks.Number<int>(
        "--gaussians", "The most Gaussians in all; by default it follows the amount of speech.", 1, 1_000_000);

    private readonly Option<int?> tiedStates = OptionChecks.Number<int>(
        "--tied-states", "The most tied states of a triphone model; by default it follows the amount of speech.", 1, 100_000);

    private readonly Option<int?> phoneOrder = OptionChecks.Number<int>(
        "--phone-order", $"The order of the model's phone n-gram; {Defaults.PhoneModelOrder} by default.", 1, 4);

    private readonly Option<int?> augment = OptionChecks.Number<int>(
        "--augment", "Also train on N copies of each recording: faster or slower, band-limited, or noisy.", 0, 10);

    public TrainCommand()
        : base("train", "Train a model from recordings and their transcripts.") =>
        Declare(
            [input.Paths],
            [
                output, .. sources.Options, recipe, states, tiedStates, gaussians, estimator, phoneOrder, sampleRate, omitLexicon,
                augment, .. margin.Options, .. margin.SequenceOptions, .. semiMarkov.Options, .. svm.Options, .. svmHmm.Options,
                scores, trace, cache, .. input.Options, .. cluster.Options,
            ]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        string path = output.CheckedPath(parsed);
        OutputChecks.Ensure(parsed.GetValue(trace), parsed, trace);
        OutputChecks.Differ(parsed, output, trace);
        SpeechModel? from = sources.LoadModel(parsed);
        RecipeDefinition chosen = RecipeTable.Find(parsed.GetValue(recipe), from);
        CheckOptionsApply(parsed, chosen, from);

        bool isRemote = cluster.Check(parsed);
        var options = new TrainingOptions
        {
            Recipe = parsed.GetValue(recipe),
            Lexicon = sources.LoadLexicon(parsed, from, terminal),
            Spelling = sources.LoadSpelling(parsed),
            GuessPronunciations = sources.Guesses(parsed),
            OmitLexicon = parsed.GetValue(omitLexicon),
            From = from,
            Ratings = parsed.GetValue(scores) is { } ratings ? RatingFile.Load(ratings) : null,
            StatesPerPhone = parsed.GetValue(states) ?? Defaults.StatesPerPhone,
            TiedStates = parsed.GetValue(tiedStates),
            Gaussians = parsed.GetValue(gaussians),
            Estimator = parsed.GetValue(estimator) ?? Defaults.Estimator,
            PhoneModelOrder = parsed.GetValue(phoneOrder) ?? Defaults.PhoneModelOrder,
            SampleRate = parsed.GetValue(sampleRate) ?? Defaults.SampleRate,
            AugmentedCopies = parsed.GetValue(augment) ?? 0,
            Margin = margin.Load(parsed),
            SemiMarkov = semiMarkov.Load(parsed),
            Svm = svm.Load(parsed),
            SvmHmm = svmHmm.Load(parsed),
            Checkpoint = Trainer.CheckpointFor(path),
            FeatureCache = parsed.GetValue(cache),
            Seed = Seed(parsed),
            Threads = Threads(parsed),
        };
        Corpus corpus = input.Load(parsed);
        TrainingResult Train(JobArrayRunner? jobs) => ModelOutput.Resumable(
            path, terminal, progress => new Trainer(options) { Cluster = jobs }.Train(corpus, progress, terminal.Cancellation));
        TrainingResult result = isRemote ? cluster.Run(parsed, terminal, Train) : Train(null);
        terminal.Report(result.Problems);
        terminal.ReportUnknown(result.UnknownWords, result.GuessedWords);
        ModelOutput.Save(result.Model, path, hadCheckpoint: chosen.Uses(RecipeOptions.Acoustic));
        if (parsed.GetValue(trace) is { } tracePath)
        {
            result.SaveTrace(tracePath);
        }

        if (result.Model.IsCalibrated)
        {
            string agreement = result.Model.Describe().First(fact => fact.Key == AssessmentPart.CorrelationFact).Value;
            terminal.Note($"On speakers held out of training, the scores have a correlation of {agreement}.");
        }

        terminal.Note(
            $"Wrote {path}: {chosen.Article} {chosen.Name} model "
            + $"of {MessageText.Count(result.Model.Phones.Count, "phone")}, in {MessageText.Duration(clock.Elapsed.TotalSeconds)}.");
    }

    private void CheckOptionsApply(ParseResult parsed, RecipeDefinition chosen, SpeechModel? from)
    {
        if (chosen.Uses(RecipeOptions.Ratings) && (from is null || parsed.GetValue(scores) is null))
        {
            throw new UsageException($"--recipe {chosen.Name} needs a model in --from and ratings in --scores.");
        }

        (RecipeOptions Group, IEnumerable<Option> Options, string Advice)[] groups =
        [
            (RecipeOptions.Ratings, [scores], ""),
            (RecipeOptions.Acoustic, [tiedStates, gaussians, estimator, phoneOrder, sampleRate, cache], ""),
            (RecipeOptions.StatesPerPhone, [states], ""),
            (RecipeOptions.Margin, margin.CommonOptions, ""),
            (RecipeOptions.Ellipsoids, margin.EllipsoidOptions, ""),
            (RecipeOptions.FixedTargets, [margin.FixedTargets], ""),
            (RecipeOptions.SequenceMargin, margin.SequenceOptions, ""),
            (RecipeOptions.SemiMarkov, semiMarkov.Options, ""),
            (RecipeOptions.Svm, [.. svm.Options, .. svmHmm.Options], ""),
            (RecipeOptions.Augmentation, [augment], ""),
            (RecipeOptions.Cluster, [cluster.Switch], "; train one of those, and go on from it with --from"),
        ];
        foreach ((RecipeOptions group, IEnumerable<Option> options, string advice) in groups)
        {
            if (!chosen.Uses(group))
            {
                OptionChecks.Refuse(parsed, options, WhyRefused(group, chosen) + advice);
            }
        }
    }

    // Names the recipes that use the options, or the chosen one where that says more.
    private static string WhyRefused(RecipeOptions group, RecipeDefinition chosen)
    {
        RecipeDefinition[] users = [.. RecipeTable.All.Where(row => row.Uses(group))];
        bool mostRecipesUseIt = 2 * users.Length > RecipeTable.All.Count;
        if (mostRecipesUseIt || (chosen.From is not null && users.Any(row => row.Recipe == chosen.Recipe)))
        {
            return $"does not go with {chosen.Title}";
        }

        // A row's own title is needed only when another row of its recipe does not use the options.
        string NameOf(RecipeDefinition user) =>
            RecipeTable.All.All(row => row.Recipe != user.Recipe || row.Uses(group)) ? user.Name : user.Title;

        string[] names = [.. users.Select(NameOf).Distinct()];
        return names.Length == 1
            ? $"goes only with --recipe {names[0]}"
            : $"goes only with {string.Join(", ", names[..^1])} and {names[^1]}";
    }
}
