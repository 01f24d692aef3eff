using System.CommandLine;
using System.Diagnostics;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Cli.Cluster;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Scheduling;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant train</c>: trains a model by one of the recipes of the <see cref="RecipeTable"/>.</summary>
internal sealed class TrainCommand : SonantCommand
{
    private static readonly TrainingOptions Defaults = new();

    private readonly CorpusOptionSet corpusOptions = new(
        "CORPUS", "Folders of recordings with transcripts; the layout is detected.");

    private readonly ModelOptionSet modelOptions = new(
        "--from", $"Start from this model's phones, lexicon and alignments: {ModelOptionSet.ModelValues}.");

    private readonly MarginOptionSet marginOptions = new();
    private readonly SemiMarkovOptionSet semiMarkovOptions = new();
    private readonly SvmOptionSet svmOptions = new(defaultGrid: "none");
    private readonly SvmHmmOptionSet svmHmmOptions = new();
    private readonly ClusterOptionSet clusterOptions = new();
    private readonly PathOption output = ModelOutput.CreateOption();

    private readonly ChoiceOption<Recipe> recipe = new(
        "--recipe", "The kind of model to train. The default is the one that suits most uses, now sat.");

    private readonly Option<int?> augmentedCopies = OptionFactory.Number<int>(
        "--augment", "Also train on N altered copies of each recording: faster or slower, band-limited, or noisy.", 0, 10);

    private readonly Option<int?> sampleRate = OptionFactory.SampleRate(
        "The model's sample rate; 16000 by default. Use 8000 for telephone speech.");

    private readonly Option<int?> statesPerPhone = OptionFactory.Number<int>(
        "--states", $"The number of HMM states in a phone; {Defaults.StatesPerPhone} by default.", 1, 3);

    private readonly Option<int?> tiedStates = OptionFactory.Number<int>(
        "--tied-states",
        "The maximum number of tied states in a triphone model. By default it follows the amount of speech.",
        1,
        100_000);

    private readonly Option<int?> gaussians = OptionFactory.Number<int>(
        "--gaussians", "The maximum number of Gaussians in the model. By default it follows the amount of speech.", 1, 1_000_000);

    private readonly ChoiceOption<Estimator> estimator = new(
        "--estimator", "Train on the best path (viterbi, the default), or on all paths weighted by their posteriors.");

    private readonly Option<int?> phoneOrder = OptionFactory.Number<int>(
        "--phone-order", $"The order of the model's phone n-gram; {Defaults.PhoneModelOrder} by default.", 1, 4);

    private readonly Option<bool> omitLexicon = OptionFactory.Flag(
        "--omit-lexicon", "Store no lexicon in the model, which then pronounces every word with its spelling model.");

    private readonly PathOption ratings = PathOption.Input(
        "--scores", "FILE", "The table of the corpus's words and phones, with experts' ratings of them.");

    private readonly Option<bool> thesisFeatures = OptionFactory.Flag(
        "--thesis-features", "Score with only the four features of Bolaños (2008), and train its own segment SVMs.");

    private readonly PathOption development = PathOption.Input(
        "--dev",
        "CORPUS",
        "A development set of other speakers, on which the best pass is chosen. By default some training speakers are held out.");

    private readonly PathOption trace = PathOption.ExtraOutput(
        "--trace", "PATH", "Write the likelihood or the loss of each pass to this TSV file, for 'sonant report'.");

    private readonly PathOption featureCache = PathOption.Cache(
        "--cache", "DIR", "Keep the features in this folder for later trainings. Features unused for 30 days are deleted.");

    public TrainCommand()
        : base("train", "Train a model from recordings and their transcripts.") =>
        Declare(
            [corpusOptions.Paths],
            OptionGroup.Everyday([output, .. modelOptions.PhoneSetOptions, recipe, augmentedCopies, sampleRate]),
            new(
                "Size and contents of the model",
                [statesPerPhone, tiedStates, gaussians, phoneOrder, modelOptions.SpellingOption, omitLexicon]),
            new("Training passes", [estimator, trace, featureCache]),
            new(
                "Recipes margin-frame, margin and semi-markov",
                [.. marginOptions.CommonOptions, marginOptions.SoftMaxScale, development]),
            new("Ellipsoids of those recipes", [.. EllipsoidOptions, marginOptions.FixedTargets]),
            new("Recipe semi-markov", semiMarkovOptions.Options),
            new("Recipe svm", SvmRecipeOptions),
            new("Recipe assess", [ratings, thesisFeatures]),
            corpusOptions.Group,
            clusterOptions.Group);

    private IEnumerable<Option> EllipsoidOptions => [.. marginOptions.EllipsoidOptions, .. marginOptions.SpeechEllipsoidOptions];

    private IEnumerable<Option> SvmRecipeOptions => [.. svmOptions.Options, .. svmHmmOptions.Options];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        var modelOutput = ModelOutput.Check(parsed, output);
        OutputGuard.CheckExtraFile(parsed, trace, output);
        SpeechModel? startModel = modelOptions.LoadModel(parsed);
        RecipeDefinition chosen = RecipeTable.Find(parsed.GetValue(recipe), startModel);
        CheckOptionsApply(parsed, chosen, startModel);
        modelOptions.CheckStressFits(parsed, startModel);
        ClusterRun? cluster = clusterOptions.Read(parsed, terminal);
        TrainingOptions options = LoadOptions(parsed, startModel, modelOutput.Checkpoint, terminal);
        Corpus corpus = corpusOptions.Load(parsed, terminal);

        TrainingResult Train(JobArrayRunner? runner) => modelOutput.RunResumable(
            terminal, progress => new Trainer(options) { Cluster = runner }.Train(corpus, progress, terminal.Cancellation));
        TrainingResult result = cluster is null ? Train(runner: null) : cluster.Run(Train);

        terminal.Report(result.Problems);
        terminal.ReportMissingWords(result.UnknownWords, result.GuessedWords);
        modelOutput.Save(result.Model, keptCheckpoint: chosen.Uses(RecipeOptions.Acoustic));
        if (parsed.GetValue(trace) is { } tracePath)
        {
            result.SaveTrace(tracePath);
        }

        if (result.Model.IsCalibrated)
        {
            string correlation = result.Model.Describe().First(fact => fact.Key == AssessmentPart.CorrelationFact).Value;
            terminal.Note($"On speakers held out of training, the scores have a correlation of {correlation}.");
        }

        string phones = MessageText.Count(result.Model.Phones.Count, "phone");
        string duration = MessageText.Duration(clock.Elapsed.TotalSeconds);
        terminal.Note($"Wrote {modelOutput.Path}: {chosen.Article} {chosen.Name} model of {phones}, in {duration}.");
    }

    private void CheckOptionsApply(ParseResult parsed, RecipeDefinition chosen, SpeechModel? startModel)
    {
        if (chosen.Uses(RecipeOptions.Ratings) && (startModel is null || !parsed.Has(ratings)))
        {
            throw new UsageException($"--recipe {chosen.Name} needs a model in --from and ratings in --scores.");
        }

        void RefuseUnlessUsed(RecipeOptions group, IEnumerable<Option> options, string advice = "")
        {
            if (!chosen.Uses(group))
            {
                parsed.Refuse(options, RecipeRefusal.Reason(group, chosen) + advice);
            }
        }

        RefuseUnlessUsed(RecipeOptions.Ratings, [ratings, thesisFeatures]);
        RefuseUnlessUsed(RecipeOptions.Acoustic, [tiedStates, gaussians, estimator, phoneOrder, sampleRate, featureCache]);
        RefuseUnlessUsed(RecipeOptions.StatesPerPhone, [statesPerPhone]);
        RefuseUnlessUsed(RecipeOptions.Margin, marginOptions.CommonOptions);
        RefuseUnlessUsed(RecipeOptions.Ellipsoids, EllipsoidOptions);
        RefuseUnlessUsed(RecipeOptions.Development, [development]);
        RefuseUnlessUsed(RecipeOptions.FixedTargets, [marginOptions.FixedTargets]);
        RefuseUnlessUsed(RecipeOptions.SequenceMargin, [marginOptions.SoftMaxScale]);
        RefuseUnlessUsed(RecipeOptions.SemiMarkov, semiMarkovOptions.Options);
        RefuseUnlessUsed(RecipeOptions.Svm, SvmRecipeOptions);
        RefuseUnlessUsed(RecipeOptions.Augmentation, [augmentedCopies]);
        RefuseUnlessUsed(
            RecipeOptions.Cluster, [clusterOptions.SchedulerOption], "; train one of those, and go on from it with --from");
    }

    private TrainingOptions LoadOptions(
        ParseResult parsed, SpeechModel? startModel, string? checkpoint, Terminal terminal) => new()
        {
            Recipe = parsed.GetValue(recipe),
            Lexicon = modelOptions.LoadLexicon(parsed, startModel, terminal),
            Spelling = modelOptions.LoadSpelling(parsed),
            GuessPronunciations = modelOptions.GuessesPronunciations(parsed),
            OmitLexicon = parsed.GetValue(omitLexicon),
            From = startModel,
            Development = parsed.GetValue(development) is { } path ? corpusOptions.LoadDevelopment(parsed, path, terminal) : null,
            Ratings = parsed.GetValue(ratings) is { } ratingPath ? RatingFile.Load(ratingPath) : null,
            ThesisFeatures = parsed.GetValue(thesisFeatures),
            StatesPerPhone = parsed.GetValue(statesPerPhone) ?? Defaults.StatesPerPhone,
            TiedStates = parsed.GetValue(tiedStates),
            Gaussians = parsed.GetValue(gaussians),
            Estimator = parsed.GetValue(estimator) ?? Defaults.Estimator,
            PhoneModelOrder = parsed.GetValue(phoneOrder) ?? Defaults.PhoneModelOrder,
            SampleRate = parsed.GetValue(sampleRate) ?? Defaults.SampleRate,
            AugmentedCopies = parsed.GetValue(augmentedCopies) ?? 0,
            Margin = marginOptions.Read(parsed),
            SemiMarkov = semiMarkovOptions.Read(parsed),
            Svm = svmOptions.Read(parsed),
            SvmHmm = svmHmmOptions.Read(parsed),
            Checkpoint = checkpoint,
            FeatureCache = parsed.GetValue(featureCache),
            Seed = Seed(parsed),
            Threads = Threads(parsed),
        };
}
