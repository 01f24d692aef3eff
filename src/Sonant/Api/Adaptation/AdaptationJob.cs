using Sonant.Corpora;
using Sonant.Execution;

namespace Sonant;

/// <summary>Adapts a model to one speaker, choosing between the speaker's transcripts and what the model recognises.</summary>
/// <param name="model">The model to adapt.</param>
/// <param name="corpus">The speaker's recordings.</param>
/// <param name="options">How to recognise and adapt.</param>
/// <param name="ignoreTranscripts">Whether to adapt to what is recognised even if the corpus has transcripts.</param>
internal sealed class AdaptationJob(SpeechModel model, Corpus corpus, RecognitionOptions options, bool ignoreTranscripts)
{
    private readonly SpeakerAdapter adapter = new(model, options);

    /// <summary>
    /// Whether the transcripts are used. Options that say what may be recognised show that the user wants recognition instead.
    /// </summary>
    public bool IsSupervised { get; } =
        !ignoreTranscripts
        && options is { Phones: false, LanguageModel: null, Phrases: null }
        && corpus.Utterances.Any(utterance => utterance.Text is not null);

    public TrainingResult Run(IProgress<ProgressReport>? progress, CancellationToken cancellation) => IsSupervised
        ? adapter.AdaptToTranscripts(corpus, progress, cancellation)
        : adapter.AdaptToRecognition(corpus, progress, cancellation);
}
