using Sonant.Acoustics;
using Sonant.Adaptation;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Recognition;
using Sonant.Segmental;
using Sonant.Text;

namespace Sonant;

/// <summary>Finds when each word and phone of a transcript was said. Safe to share between threads.</summary>
public sealed class Aligner
{
    private readonly AcousticModel model;
    private readonly AlignmentOptions options;
    private readonly ModelAdapter adapter;
    private readonly Lexicon lexicon;
    private readonly SemiMarkovModel? segmental;

    /// <summary>Creates an aligner.</summary>
    /// <exception cref="InputException">Neither the options nor the model has a lexicon.</exception>
    public Aligner(SpeechModel model, AlignmentOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        (this.model, adapter, this.options) = (model.Acoustics, model.Adapter, options ?? new AlignmentOptions());
        Checks.Within(this.options.Beam ?? 1, 1, 100_000);
        (lexicon, segmental) = (model.LexiconOr(this.options.Lexicon), model.Contents.SemiMarkov);
    }

    /// <summary>Aligns one recording, giving a word tier and a phone tier.</summary>
    /// <exception cref="InputException">The audio is silent or too short for the text, or the text has no words.</exception>
    public Annotation Align(Waveform audio, string text) => Align(Utterances.Single(audio, text)).Only();

    /// <summary>Aligns every usable utterance, and names the others in the result.</summary>
    /// <exception cref="InputException">The lexicon's phones are not the model's.</exception>
    public CorpusResult Align(Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        List<Problem> problems = [.. corpus.Problems];
        var reader = new TranscriptReader(lexicon, model.Hmms.Phones, model.Hmms.StatesPerPhone, problems);
        (StaticFeatures Features, PhoneTranscript Transcript)[] utterances = reader.Read(
            CorpusFeatures.Read(
                TranscriptReader.Transcribed(corpus.Utterances, lexicon, problems), model.FrontEnd, workers, problems));
        float beam = (float)(options.Beam ?? CorpusAlignment.DefaultBeam);
        var aligner = new CorpusAlignment(utterances, model.Hmms, beam, workers);
        Alignment?[] alignments = aligner.Align(aligner.AdaptIfTrainedSo(adapter), "Aligning", segmental);

        List<Annotation> annotations = [];
        foreach (((StaticFeatures features, PhoneTranscript transcript), Alignment? alignment) in utterances.Zip(alignments))
        {
            if (alignment is null)
            {
                problems.Add(TranscriptReader.Unalignable(features.Utterance));
            }
            else
            {
                annotations.Add(
                    Utterances.Annotate(features, WordTier(features, transcript, alignment), PhoneTier(features, alignment)));
            }
        }

        return new CorpusResult(annotations, problems, reader.UnknownWords);
    }

    private static Tier WordTier(StaticFeatures features, PhoneTranscript transcript, Alignment alignment) => new(Tier.Words,
    [
        .. alignment.Phones.Where(phone => phone.Word >= 0).GroupBy(phone => phone.Word).Select(word =>
            new Interval(features.TimeOf(word.First().Start), features.TimeOf(word.Last().End), transcript.Words[word.Key].Text)),
    ]);

    private Tier PhoneTier(StaticFeatures features, Alignment alignment)
    {
        List<Interval> intervals = [];
        AlignedPhone previous = default;
        foreach (AlignedPhone phone in alignment.Phones.Where(phone => phone.Phone != PhoneSet.Silence))
        {
            // The fillers of one unknown word show as one.
            if (phone.Phone == PhoneSet.Filler
                && (previous.Phone, previous.Word, previous.End) == (phone.Phone, phone.Word, phone.Start))
            {
                intervals[^1] = intervals[^1] with { End = features.TimeOf(phone.End) };
            }
            else
            {
                intervals.Add(
                    new Interval(features.TimeOf(phone.Start), features.TimeOf(phone.End), model.Hmms.Phones[phone.Phone]));
            }

            previous = phone;
        }

        return new Tier(Tier.Phones, intervals);
    }
}
