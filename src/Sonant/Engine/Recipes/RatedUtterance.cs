using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant.Recipes;

/// <summary>A rated recording, and the fold of its speaker.</summary>
internal sealed record RatedUtterance(Utterance Utterance, RatedWord[] Words, PhoneTranscript Text, int Fold)
{
    private const int MaxFolds = 4, MinRatedWords = 100;

    // Phones that are rated at least so high show what is right.
    private const double MinCorrectRating = 1.8;

    public AlignedReading? Reading { get; init; }

    /// <summary>The places in the alignment of the phones that were said well.</summary>
    public IEnumerable<int> CorrectPhoneIndices
    {
        get
        {
            AlignedPhone[] phones = Reading!.Alignment.Phones;
            return Enumerable.Range(0, phones.Length).Where(place => phones[place].Phone >= PhoneSet.FirstSpeechPhone)
                .GroupBy(place => phones[place].Word)
                .SelectMany(word => word.Where((_, inWord) => RatedReadingFeatures.RatingOf(Words[word.Key], inWord) >= MinCorrectRating));
        }
    }

    /// <summary>Those of a corpus, speaker by speaker.</summary>
    public static RatedUtterance[] FromCorpus(Corpus corpus, PromptTable ratings, int seed, ICollection<Problem> warnings)
    {
        int unrated = 0;
        (Utterance Utterance, ReadingPrompt Prompt)[] rated = ratings.PromptsFor(corpus.Utterances, _ => unrated++);
        if (unrated > 0)
        {
            string cause = Invariant($"they lack {unrated} of the corpus's {corpus.Utterances.Count} utterances");
            warnings.Add(Problem.Warning("the ratings", cause, "rate those to have them used"));
        }

        (Utterance Utterance, ReadingPrompt Prompt)[][] speakers =
            [.. rated.GroupBy(each => each.Utterance.Speaker, (_, all) => all.ToArray())];
        int[] order = [.. Enumerable.Range(0, speakers.Length)];
        RandomSampling.CreateGenerator(seed, 0).Shuffle(order);
        return RequireEnough(
            from speaker in speakers.Index()
            from each in speaker.Item
            select new RatedUtterance(each.Utterance, each.Prompt.TableRows!, each.Prompt.Text, order[speaker.Index] % MaxFolds));
    }

    /// <summary>Refuses too few to learn from.</summary>
    public static RatedUtterance[] RequireEnough(IEnumerable<RatedUtterance> candidates)
    {
        RatedUtterance[] lessons = [.. candidates];
        int speakers = lessons.DistinctBy(each => each.Utterance.Speaker).Count();
        int words = lessons.Sum(each => each.Words.Count(word => word.Score is not null));
        return lessons.DistinctBy(each => each.Fold).Count() > 1 && words >= MinRatedWords
            ? lessons
            : throw new InputException(
                "the ratings",
                Invariant($"they cover {words} words by {speakers} of the corpus's speakers"),
                Invariant($"rate at least {MinRatedWords} words of 2 speakers, under the ids that the corpus has"));
    }
}
