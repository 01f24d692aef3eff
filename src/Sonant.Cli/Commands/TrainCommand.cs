using System.CommandLine;
using System.Diagnostics;
using Sonant.Annotations;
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
        CheckOptionsApply(parsed, from);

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
        bool assesses = parsed.GetValue(recipe) == Recipe.Assess;
        ModelOutput.Save(result.Model, path, !assesses);
        if (parsed.GetValue(trace) is { } tracePath)
        {
            result.SaveTrace(tracePath);
        }

        if (assesses)
        {
            string agreement = result.Model.Describe().First(fact => fact.Key == "held-out correlation").Value;
            terminal.Note($"On speakers held out of training, the scores have a correlation of {agreement}.");
        }

        terminal.Note(
            $"Wrote {path}: {(result.Model.Recipe is "svm" or "assess" ? "an" : "a")} {result.Model.Recipe} model "
            + $"of {MessageText.Count(result.Model.Phones.Count, "phone")}, in {MessageText.Duration(clock.Elapsed.TotalSeconds)}.");
    }

    private void CheckOptionsApply(ParseResult parsed, SpeechModel? from)
    {
        Recipe chosen = parsed.GetValue(recipe) ?? Recipe.Sat;
        if (chosen == Recipe.Assess && (from is null || parsed.GetValue(scores) is null))
        {
            throw new UsageException("--recipe assess needs a model in --from and ratings in --scores.");
        }

        OptionChecks.Refuse(parsed, chosen == Recipe.Assess ? [] : [scores], "goes only with --recipe assess");
        OptionChecks.Refuse(
            parsed,
            chosen == Recipe.Assess ? [states, tiedStates, gaussians, estimator, phoneOrder, sampleRate, cache] : [],
            "does not go with assess");
        bool hasPaths = chosen is Recipe.Margin or Recipe.SemiMarkov, hasMargin = hasPaths || chosen == Recipe.MarginFrame;
        OptionChecks.Refuse(parsed, hasMargin ? [] : margin.Options, "goes only with margin-frame, margin and semi-markov");
        OptionChecks.Refuse(parsed, hasPaths ? [] : margin.SequenceOptions, "goes only with margin and semi-markov");
        OptionChecks.Refuse(parsed, chosen == Recipe.SemiMarkov ? [] : semiMarkov.Options, "goes only with --recipe semi-markov");
        OptionChecks.Refuse(
            parsed, chosen == Recipe.Svm ? [] : [.. svm.Options, .. svmHmm.Options], "goes only with --recipe svm");
        OptionChecks.Refuse(parsed, chosen == Recipe.SemiMarkov ? [margin.FixedTargets] : [], "does not go with semi-markov");
        OptionChecks.Refuse(
            parsed, chosen == Recipe.SemiMarkov && from is not null ? [states] : [], "is that of --from here; see --bins");
        bool refinesTriphones = chosen == Recipe.Margin && from is { HasContext: true, Recipe: not "svm" };
        OptionChecks.Refuse(
            parsed,
            refinesTriphones ? [states, .. margin.EllipsoidOptions] : [],
            "does not go with a triphone model in --from, whose own Gaussians are trained");
        OptionChecks.Refuse(
            parsed,
            refinesTriphones || chosen is Recipe.Mono or Recipe.Tri or Recipe.Sat ? [] : [augment],
            "goes only with mono, tri, sat, and margin from a triphone model");
        OptionChecks.Refuse(
            parsed,
            chosen is Recipe.Mono or Recipe.Tri or Recipe.Sat ? [] : [cluster.Switch],
            "goes only with mono, tri and sat; train one of those, and go on from it with --from");
    }
}
