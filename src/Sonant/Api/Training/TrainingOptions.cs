using Sonant.Annotations;
using Sonant.Text;

namespace Sonant;

/// <summary>What kind of model to train.</summary>
public enum Recipe
{
    /// <summary>Context-independent phones with diagonal Gaussian mixtures.</summary>
    Mono,

    /// <summary>Cross-word triphones, tied by a decision tree.</summary>
    Tri,

    /// <summary>
    /// Triphones on discriminant features, trained and used with a transform for each speaker.
    /// </summary>
    Sat,

    /// <summary>Monophones of full-covariance ellipsoids, trained to tell frames apart by a margin.</summary>
    MarginFrame,

    /// <summary>
    /// The same, trained to tell whole phone sequences apart. From a triphone model, that model trained further in this way.
    /// </summary>
    Margin,

    /// <summary>Ellipsoids and durations that score whole phones, trained with the sequence margin, on top of an HMM.</summary>
    SemiMarkov,

    /// <summary>A support vector machine for each pair of monophone states, coupled into posteriors.</summary>
    Svm,

    /// <summary>
    /// The model in <see cref="TrainingOptions.From"/>, with what an <see cref="Assessor"/> needs to score as the
    /// <see cref="TrainingOptions.Ratings"/> do.
    /// </summary>
    Assess,
}

/// <summary>How frames are assigned to states in training.</summary>
public enum Estimator
{
    /// <summary>By the best path.</summary>
    Viterbi,

    /// <summary>By the posteriors of all paths; several times slower.</summary>
    BaumWelch,
}

/// <summary>The settings of a <see cref="Trainer"/>.</summary>
public sealed record TrainingOptions
{
    /// <summary>The recipe; null for the one that suits most uses, which is now <see cref="Sonant.Recipe.Sat"/>.</summary>
    public Recipe? Recipe { get; init; }

    /// <summary>
    /// Pronunciations, or <see cref="Lexicon.Graphemes"/>. When null, that of <see cref="From"/> is used, and failing that the
    /// corpus's own phone times.
    /// </summary>
    public Lexicon? Lexicon { get; init; }

    /// <summary>
    /// Pronounces the words that the lexicon lacks, and is stored in the model. When null, one is learned from a
    /// <see cref="Lexicon"/> of at least 500 words, or else taken from <see cref="From"/>.
    /// </summary>
    public SpellingModel? Spelling { get; init; }

    /// <summary>False to use and store no spelling model, so that the filler stands in for unknown words.</summary>
    public bool GuessPronunciations { get; init; } = true;

    /// <summary>
    /// Leave the lexicon out of the model. A spelling model that is learned from it then takes its place, and is drilled on the
    /// commonest words.
    /// </summary>
    public bool OmitLexicon { get; init; }

    /// <summary>A model whose phones, front end and alignments replace the flat start.</summary>
    public SpeechModel? From { get; init; }

    /// <summary>
    /// For <see cref="Sonant.Recipe.Assess"/>: the words of the corpus's utterances, their phones, and their scores.
    /// </summary>
    public IReadOnlyList<RatedWord>? Ratings { get; init; }

    /// <summary>The number of HMM states in a phone, from 1 to 3.</summary>
    public int StatesPerPhone { get; init; } = 3;

    /// <summary>The most tied states of a triphone model; null to follow the amount of speech.</summary>
    public int? TiedStates { get; init; }

    /// <summary>The most Gaussians in all; null to follow the amount of speech. Every state gets at least one.</summary>
    public int? Gaussians { get; init; }

    /// <summary>How the passes over the whole corpus assign frames to states.</summary>
    public Estimator Estimator { get; init; }

    /// <summary>The order of the phone n-gram that is stored in the model, from 1 to 4.</summary>
    public int PhoneModelOrder { get; init; } = 3;

    /// <summary>
    /// The model's sample rate in hertz: a multiple of 100 from 8,000 to 48,000. Use 8,000 for telephone speech.
    /// <see cref="From"/> overrides it.
    /// </summary>
    public int SampleRate { get; init; } = 16000;

    /// <summary>
    /// How many altered copies of each utterance are trained on too, from 0 to 10: faster or slower, band-limited, or noisy. Not
    /// for the recipes that hold speakers out.
    /// </summary>
    public int AugmentedCopies { get; init; }

    /// <summary>For the recipes with a margin.</summary>
    public MarginOptions Margin { get; init; } = new();

    /// <summary>For <see cref="Sonant.Recipe.SemiMarkov"/>.</summary>
    public SemiMarkovOptions SemiMarkov { get; init; } = new();

    /// <summary>The machines of <see cref="Sonant.Recipe.Svm"/>.</summary>
    public SvmOptions Svm { get; init; } = new();

    /// <summary>The rest of <see cref="Sonant.Recipe.Svm"/>.</summary>
    public SvmHmmOptions SvmHmm { get; init; } = new();

    /// <summary>
    /// A file in which to save progress, or null. If it holds that of an interrupted training with the same data and options,
    /// training goes on from there and gives the same model. Delete it once the model is saved.
    /// </summary>
    public string? Checkpoint { get; init; }

    /// <summary>The least time between saves of the <see cref="Checkpoint"/>, and before the first.</summary>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>
    /// A folder in which features are kept for later trainings, by the content of their audio. Those unused for 30 days are
    /// deleted. When null, ten hours of features stay in memory, and the rest go to a temporary folder while training lasts.
    /// </summary>
    public string? FeatureCache { get; init; }

    /// <summary>The same data, options and seed give the same model.</summary>
    public int Seed { get; init; }

    /// <summary>The number of threads, or 0 for all cores. The model does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Checks the ranges. The recipe checks what depends on it.</summary>
    internal void Check()
    {
        ArgumentChecks.InRange(StatesPerPhone, 1, 3);
        ArgumentChecks.InRange(Gaussians ?? 1, 1, 1_000_000);
        ArgumentChecks.InRange(TiedStates ?? 1, 1, 100_000);
        ArgumentChecks.InRange(PhoneModelOrder, 1, 4);
        ArgumentChecks.SampleRate(SampleRate);
        Margin.Check();
        SemiMarkov.Check();
        Svm.Check();
        SvmHmm.Check();
    }
}
