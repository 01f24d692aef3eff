using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Text;

namespace Sonant;

/// <summary>How training assigns frames to HMM states.</summary>
public enum Estimator
{
    /// <summary>Each frame is assigned to its state on the best path.</summary>
    Viterbi,

    /// <summary>Each frame is shared among the states by their posteriors over all paths. This is several times slower.</summary>
    BaumWelch,
}

/// <summary>The settings of a <see cref="Trainer"/>.</summary>
public sealed record TrainingOptions
{
    /// <summary>
    /// The kind of model to train, or null for the one that suits most uses, which is currently <see cref="Sonant.Recipe.Sat"/>.
    /// </summary>
    public Recipe? Recipe { get; init; }

    /// <summary>
    /// The pronunciations of the transcripts' words, or <see cref="Lexicon.Graphemes"/> to use letters as phones. When it is
    /// null, the lexicon of <see cref="From"/> is used, and failing that, the corpus's own phone times.
    /// </summary>
    public Lexicon? Lexicon { get; init; }

    /// <summary>
    /// The model that pronounces the words that the lexicon lacks. It is stored in the trained model. When it is null, one is
    /// learned from the <see cref="Lexicon"/> if that has at least 500 words, and is otherwise taken from <see cref="From"/>.
    /// </summary>
    public SpellingModel? Spelling { get; init; }

    /// <summary>
    /// True, the default, to guess unknown words from their spelling. With false, no spelling model is used or stored, and the
    /// filler (the phone for unknown speech) stands in for those words.
    /// </summary>
    public bool GuessPronunciations { get; init; } = true;

    /// <summary>
    /// True to store no lexicon in the model. A spelling model that is learned from the lexicon then takes its place, and is
    /// retrained with more weight on the common words that it gets wrong.
    /// </summary>
    public bool OmitLexicon { get; init; }

    /// <summary>
    /// A model to start from, or null for a flat start. Training takes over its phones and front end, and begins with its
    /// alignments.
    /// </summary>
    public SpeechModel? From { get; init; }

    /// <summary>
    /// Transcribed speech of other speakers, on which the recipes that train ellipsoids choose their best pass. It is never
    /// trained on. When it is null, those recipes hold some of the training speakers out of the first passes.
    /// </summary>
    public Corpus? Development { get; init; }

    /// <summary>
    /// The ratings that <see cref="Sonant.Recipe.Assess"/> learns from: the words of the corpus's utterances, with their phones
    /// and scores.
    /// </summary>
    public IReadOnlyList<RatedWord>? Ratings { get; init; }

    /// <summary>
    /// Whether <see cref="Sonant.Recipe.Assess"/> scores with only the four features of Bolaños (2008), and trains the segment
    /// SVMs as that thesis does. The default is false, which agrees better with ratings.
    /// </summary>
    public bool ThesisFeatures { get; init; }

    /// <summary>The number of HMM states in a phone, from 1 to 3. The default is 3.</summary>
    public int StatesPerPhone { get; init; } = 3;

    /// <summary>
    /// The maximum number of tied states in a triphone model, from 1 to 100,000. When it is null, it is chosen from the amount of
    /// speech.
    /// </summary>
    public int? TiedStates { get; init; }

    /// <summary>
    /// The maximum number of Gaussians in the whole model, from 1 to 1,000,000, although every state gets at least one. When it
    /// is null, it is chosen from the amount of speech.
    /// </summary>
    public int? Gaussians { get; init; }

    /// <summary>
    /// How the passes over the whole corpus assign frames to states. The default is <see cref="Sonant.Estimator.Viterbi"/>.
    /// </summary>
    public Estimator Estimator { get; init; }

    /// <summary>The order of the phone n-gram that is stored in the model, from 1 to 4. The default is 3.</summary>
    public int PhoneModelOrder { get; init; } = 3;

    /// <summary>
    /// The model's sample rate in hertz: a multiple of 100 from 8,000 to 48,000. The default is 16,000; use 8,000 for telephone
    /// speech. A model in <see cref="From"/> overrides it.
    /// </summary>
    public int SampleRate { get; init; } = 16000;

    /// <summary>
    /// The number of altered copies of each utterance that are also trained on, from 0 to 10. A copy is faster or slower,
    /// band-limited, or noisy. The recipes that hold speakers out for validation do not accept copies.
    /// </summary>
    public int AugmentedCopies { get; init; }

    /// <summary>
    /// The settings of large-margin training, for <see cref="Sonant.Recipe.MarginFrame"/>, <see cref="Sonant.Recipe.Margin"/> and
    /// <see cref="Sonant.Recipe.SemiMarkov"/>.
    /// </summary>
    public MarginOptions Margin { get; init; } = new();

    /// <summary>The segment model and the loss of <see cref="Sonant.Recipe.SemiMarkov"/>.</summary>
    public SemiMarkovOptions SemiMarkov { get; init; } = new();

    /// <summary>The kernel and the solver of <see cref="Sonant.Recipe.Svm"/>.</summary>
    public SvmOptions Svm { get; init; } = new();

    /// <summary>The training frames and the phonetic context of <see cref="Sonant.Recipe.Svm"/>.</summary>
    public SvmHmmOptions SvmHmm { get; init; } = new();

    /// <summary>
    /// The path of a file in which progress is saved, or null for none. If the file is from an interrupted run with the same data
    /// and options, training resumes from it and gives the same model. Delete the file once the model is saved.
    /// </summary>
    public string? Checkpoint { get; init; }

    /// <summary>
    /// The minimum time before the first save of the <see cref="Checkpoint"/>, and between saves. The default is 20 seconds.
    /// </summary>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>
    /// A folder in which features are kept for later runs, keyed by the content of their audio. Entries that are unused for 30
    /// days are deleted. When it is null, ten hours of features stay in memory, and the rest go to a temporary folder until
    /// training ends.
    /// </summary>
    public string? FeatureCache { get; init; }

    /// <summary>The seed of the random choices. The same data, options and seed give the same model.</summary>
    public int Seed { get; init; }

    /// <summary>The number of threads, or 0 for all cores. The model does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Checks the options' ranges. The checks that depend on the recipe are made by the recipe.</summary>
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
