using Sonant.Execution;
using Sonant.Hmm;
using Sonant.Text;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>The lexicon and the G2P model of one training: those that it uses, and those that it stores in the model.</summary>
internal sealed class TrainingPronunciations
{
    private readonly TrainingSettings settings;
    private readonly Workers workers;
    private readonly Lexicon? lexicon;
    private readonly Lazy<JointSequenceModel?> spelling;

    /// <summary>Starts to train the G2P model, if one is needed, while the caller reads the audio.</summary>
    public TrainingPronunciations(TrainingSettings settings, Workers workers)
    {
        this.settings = settings;
        this.workers = workers;
        lexicon = settings.Lexicon ?? settings.From?.Lexicon;
        spelling = new Lazy<JointSequenceModel?>(ChooseSpelling);
        if (workers.ThreadCount > 1)
        {
            // Much of G2P training runs on one thread. A failure is thrown again where the value is used.
            _ = Task.Run(() => spelling.Value);
        }
    }

    /// <summary>True when words can be pronounced. Otherwise the corpus must have phone times of its own.</summary>
    public bool HasLexicon =>
        lexicon is not null || (settings.GuessesPronunciations && (settings.Spelling ?? settings.From?.Spelling) is not null);

    /// <summary>The lexicon, with the G2P model for the words that it lacks. Waits for that model to be trained.</summary>
    public Lexicon? LexiconWithGuesses => spelling.Value is { } model
        ? (lexicon ?? new Lexicon([])).WithG2P(new G2PPredictor(model))
        : lexicon?.WithG2P(null);

    /// <summary>Returns the lexicon with pronunciation probabilities estimated from the final alignments.</summary>
    public Lexicon? ReweightLexicon(TrainingUtterance[] aligned, PhoneSet phones) =>
        lexicon is null ? null : PronunciationLearning.Reweight(lexicon, aligned, phones);

    /// <summary>
    /// Returns the G2P model for the model file. When that must stand in for the lexicon, it is trained again with more weight on
    /// the words that are common in the corpus.
    /// </summary>
    public JointSequenceModel? SpellingToStore(Lexicon? reweighted, TrainingUtterance[] aligned)
    {
        bool replacesLexicon = settings.OmitsLexicon && settings.Spelling is null && spelling.Value is not null;
        if (!replacesLexicon || reweighted is not { Count: > 0 })
        {
            return spelling.Value;
        }

        workers.Progress.BeginStage("Learning spelling", 1);
        IEnumerable<string> tokens = aligned.SelectMany(utterance => utterance.Transcript.Words).Select(word => word.Text);
        return G2PReweighting.Train(reweighted, tokens, workers);
    }

    private JointSequenceModel? ChooseSpelling()
    {
        if (!settings.GuessesPronunciations)
        {
            return null;
        }

        return settings.Spelling ?? JointSequenceModel.TryTrain(settings.Lexicon, workers) ?? settings.From?.Spelling;
    }
}
