using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.Text;

namespace Sonant.Tests.RealSpeech;

/// <summary>
/// The AN4 corpus, decoded once, and the small models that the comparisons start from. Each is made on first use.
/// </summary>
public sealed class An4
{
    private readonly Lazy<Corpus> train = new(() => Decode(EveryOtherSpeaker(Corpus.Load(Needs.Data("an4/train")))));
    private readonly Lazy<Corpus> test = new(() => Decode(Corpus.Load(Needs.Data("an4/test")).Utterances));
    private readonly Lazy<LanguageModel> wordModel = new(() => LanguageModel.Load(Needs.Data("an4/an4.arpa")));
    private readonly Lazy<SpeechModel> mono;
    private readonly Lazy<SpeechModel> sat;
    private readonly Lazy<SpeechModel> maleTriphones;
    private readonly Lazy<IReadOnlyList<Annotation>> referencePhones;

    public An4()
    {
        mono = new(TrainMonophones);
        sat = new(() => Train(new() { Recipe = Recipe.Sat, From = Mono, TiedStates = 150, Gaussians = 300 }));
        maleTriphones = new(TrainMaleTriphones);
        referencePhones = new(() => new Aligner(Mono).Align(TestSet).Annotations);
    }

    /// <summary>Half of the training speakers: 20 minutes.</summary>
    public Corpus TrainingSet => train.Value;

    /// <summary>Ten other speakers, three of them women: 773 words.</summary>
    public Corpus TestSet => test.Value;

    public LanguageModel WordModel => wordModel.Value;

    public SpeechModel Mono => mono.Value;

    public SpeechModel Sat => sat.Value;

    /// <summary>Triphones estimated on the men alone, which leaves adaptation something to correct.</summary>
    public SpeechModel MaleTriphones => maleTriphones.Value;

    /// <summary>The percentage of word errors in a transcription of <see cref="TestSet"/>.</summary>
    public static double WordError(IReadOnlyList<Annotation> hypothesis) =>
        Scoring.Errors(AnnotationFile.Load(Needs.Data("an4/test.words.txt")), hypothesis).ErrorRate;

    public SpeechModel Train(TrainingOptions options) => new Trainer(options).Train(TrainingSet).Model;

    /// <summary>The percentage of word errors on <see cref="TestSet"/>, under <see cref="WordModel"/>.</summary>
    public double WordError(SpeechModel model, RecognitionOptions options) =>
        WordError(new Recognizer(model, options with { LanguageModel = WordModel }).Recognize(TestSet).Annotations);

    /// <summary>
    /// The percentage of phone errors on <see cref="TestSet"/>. The reference is the transcripts' phones, in the pronunciations
    /// that <see cref="Mono"/> chooses.
    /// </summary>
    public double PhoneError(SpeechModel model, RecognitionOptions? options = null)
    {
        IReadOnlyList<Annotation> hypothesis = new Recognizer(model, options).Recognize(TestSet).Annotations;
        return Scoring.Errors(referencePhones.Value, hypothesis, new ScoringOptions { Tier = Tier.Phones }).ErrorRate;
    }

    private static IEnumerable<Utterance> EveryOtherSpeaker(Corpus corpus) => corpus.Utterances
        .GroupBy(utterance => utterance.Speaker)
        .OrderBy(speaker => speaker.Key, StringComparer.Ordinal)
        .Where((_, index) => index % 2 == 0)
        .SelectMany(speaker => speaker);

    // Decoding Opus takes as long as training one of these models.
    private static Corpus Decode(IEnumerable<Utterance> utterances) => new(utterances.AsParallel().AsOrdered().Select(Decode));

    private static Utterance Decode(Utterance utterance) =>
        utterance with { Recording = Recording.FromWaveform(utterance.Recording.Read(16_000), utterance.Id) };

    private SpeechModel TrainMonophones() =>
        Train(new() { Recipe = Recipe.Mono, Lexicon = Lexicon.Load(Needs.Data("an4/an4.dic")), Gaussians = 400 });

    private SpeechModel TrainMaleTriphones()
    {
        // A speaker's name begins with m or f.
        var men = new Corpus(TrainingSet.Utterances.Where(utterance => utterance.Speaker.StartsWith('m')));
        return new Trainer(new() { Recipe = Recipe.Tri, From = Mono, TiedStates = 200, Gaussians = 600 }).Train(men).Model;
    }
}

/// <summary>The test classes that share one <see cref="An4"/>.</summary>
[CollectionDefinition]
public sealed class SharingAn4 : ICollectionFixture<An4>;
