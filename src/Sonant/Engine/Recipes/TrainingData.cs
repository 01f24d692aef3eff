using Sonant.Adaptation;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.ForcedAlignment;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Text;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>A transcribed corpus that is ready for any recipe. <see cref="TrainingDataBuilder"/> makes it.</summary>
/// <param name="set">The utterances, with normalised features and transcripts in phones.</param>
/// <param name="phones">The phone set.</param>
/// <param name="frontEnd">Cepstra with first and second differences.</param>
/// <param name="problems">The problems so far, to which recipes add their own.</param>
internal sealed class TrainingData(TrainingSet set, PhoneSet phones, FrontEnd frontEnd, List<Problem> problems)
{
    /// <summary>One second, without which nothing is trained.</summary>
    public const int MinFrames = 100;

    /// <summary>What messages call this speech.</summary>
    public const string Name = "the corpus";

    // Each utterance's adapted model from AlignWith.
    private SpeakerModel[] speakerModels = [];

    public TrainingSet Set => set;

    public PhoneSet Phones => phones;

    public FrontEnd FrontEnd => frontEnd;

    public List<Problem> Problems => problems;

    /// <summary>The words that had no pronunciation, commonest first.</summary>
    public IReadOnlyList<WordCount> UnknownWords { get; init; } = [];

    /// <summary>The words that the G2P model pronounced, commonest first.</summary>
    public IReadOnlyList<WordCount> GuessedWords { get; init; } = [];

    /// <summary>Refuses less than <see cref="MinFrames"/> of speech.</summary>
    public static void RequireSpeech(IEnumerable<StaticFeatures> speech, IEnumerable<Problem> problems)
    {
        if (speech.Sum(features => (long)features.FrameCount) < MinFrames)
        {
            throw TooLittleSpeech(problems);
        }
    }

    /// <summary>
    /// The error for a corpus with next to no usable speech. It quotes the first reason for skipping an utterance.
    /// </summary>
    public static InputException TooLittleSpeech(IEnumerable<Problem> problems)
    {
        Problem[] skipped = [.. problems.Where(problem => !problem.IsWarning)];
        string reasons = skipped.Length == 0 ? "" : $" ({skipped.Length} skipped, first {skipped[0].ToString().TrimEnd('.')})";
        return new InputException(
            Name, $"it has less than a second of usable speech{reasons}", "run 'sonant validate' to list its problems");
    }

    /// <summary>
    /// Aligns every utterance with a trained model, after adapting that to each speaker if it is speaker-adaptive.
    /// </summary>
    public void AlignWith(AcousticModel model, Workers workers)
    {
        (StaticFeatures, PhoneTranscript)[] speech =
            [.. set.Utterances.Select(utterance => (utterance.Features, utterance.Transcript))];
        var aligner = new CorpusAlignment(speech, model, CorpusAlignment.DefaultBeam, workers);
        speakerModels = aligner.AdaptIfSpeakerAdaptive(new ModelAdapter(model));
        Alignment?[] alignments = aligner.Align(speakerModels, "Aligning");
        foreach ((TrainingUtterance utterance, Alignment? alignment) in set.Utterances.Zip(alignments))
        {
            utterance.Alignment = alignment;
        }
    }

    /// <summary>Gives each utterance the projection, with its speaker's fMLLR, under which it was aligned by a model.</summary>
    public void UseSpeakerTransforms()
    {
        foreach ((TrainingUtterance utterance, SpeakerModel speaker) in set.Utterances.Zip(speakerModels))
        {
            utterance.AdaptedProjection = speaker.Projection;
        }
    }

    /// <summary>In each alignment that has another number of states, divides every phone equally among this many.</summary>
    public void SetStatesPerPhone(int statesPerPhone)
    {
        foreach (TrainingUtterance utterance in set.Utterances)
        {
            if (utterance.Alignment is { } alignment && alignment.StatesPerPhone != statesPerPhone)
            {
                utterance.Alignment = Alignment.WithEqualStateDurations(alignment.Phones, statesPerPhone);
            }
        }
    }

    /// <summary>After training, returns the aligned utterances without their perturbed copies, and reports the others.</summary>
    public TrainingUtterance[] KeepAligned()
    {
        IEnumerable<TrainingUtterance> failed = set.OriginalUtterances.Where(utterance => !utterance.IsAligned);
        problems.AddRange(failed.Select(utterance => CorpusTranscripts.AlignmentFailure(utterance.Features.Utterance)));
        TrainingUtterance[] aligned = [.. set.OriginalUtterances.Where(utterance => utterance.IsAligned)];
        RequireSpeech(aligned.Select(utterance => utterance.Features), problems);
        return aligned;
    }
}
