using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant.Assessment;

/// <summary>A learner's recording with the experts' ratings of it.</summary>
/// <param name="Utterance">The recording.</param>
/// <param name="Words">The ratings of its words and their phones.</param>
/// <param name="Text">Those words in the model's phones.</param>
/// <param name="Fold">The cross-validation fold of its speaker.</param>
internal sealed record RatedUtterance(Utterance Utterance, RatedWord[] Words, PhoneTranscript Text, int Fold)
{
    /// <summary>A phone with at least this rating, on the scale of 0 to 2, serves as an example of a correct one.</summary>
    public const double MinCorrectRating = 1.8;

    private const int MaxFolds = 4, MinRatedWords = 100;

    /// <summary>The recording's features and alignment, once it has been aligned.</summary>
    public AlignedReading? Reading { get; init; }

    /// <summary>The indices in the alignment of the phones that were rated correct.</summary>
    public IEnumerable<int> CorrectPhoneIndices
    {
        get
        {
            AlignedPhone[] phones = Reading!.Alignment.Phones;
            IEnumerable<IGrouping<int, int>> indicesByWord = Enumerable.Range(0, phones.Length)
                .Where(index => phones[index].Phone >= PhoneSet.FirstSpeechPhone)
                .GroupBy(index => phones[index].Word);
            return indicesByWord.SelectMany(word =>
                word.Where((_, position) => RatedReadingFeatures.RatingOf(Words[word.Key], position) >= MinCorrectRating));
        }
    }

    /// <summary>
    /// Returns the corpus's rated utterances, speaker by speaker, with the speakers dealt into folds at random.
    /// </summary>
    public static RatedUtterance[] FromCorpus(Corpus corpus, PromptTable ratings, int seed, ICollection<Problem> warnings)
    {
        int unratedCount = 0;
        (Utterance Utterance, ReadingPrompt Prompt)[] rated = ratings.PromptsFor(corpus.Utterances, _ => unratedCount++);
        if (unratedCount > 0)
        {
            string cause = Invariant($"they lack {unratedCount} of the corpus's {corpus.Utterances.Count} utterances");
            warnings.Add(Problem.Warning("the ratings", cause, "rate those to have them used"));
        }

        (Utterance Utterance, ReadingPrompt Prompt)[][] speakers =
            [.. rated.GroupBy(pair => pair.Utterance.Speaker).Select(speaker => speaker.ToArray())];
        int[] shuffled = [.. Enumerable.Range(0, speakers.Length)];
        RandomSampling.CreateGenerator(seed, 0).Shuffle(shuffled);
        return RequireEnough(
            from speaker in speakers.Index()
            let fold = shuffled[speaker.Index] % MaxFolds
            from pair in speaker.Item
            select new RatedUtterance(pair.Utterance, pair.Prompt.TableRows!, pair.Prompt.Text, fold));
    }

    /// <summary>Returns the utterances, unless they have too few rated words or speakers to learn from.</summary>
    public static RatedUtterance[] RequireEnough(IEnumerable<RatedUtterance> candidates)
    {
        RatedUtterance[] utterances = [.. candidates];
        int foldCount = utterances.DistinctBy(rated => rated.Fold).Count();
        int wordCount = utterances.Sum(rated => rated.Words.Count(word => word.Score is not null));
        if (foldCount < 2 || wordCount < MinRatedWords)
        {
            int speakerCount = utterances.DistinctBy(rated => rated.Utterance.Speaker).Count();
            throw new InputException(
                "the ratings",
                Invariant($"they cover {wordCount} words by {speakerCount} of the corpus's speakers"),
                Invariant($"rate at least {MinRatedWords} words of 2 speakers, under the ids that the corpus has"));
        }

        return utterances;
    }
}
