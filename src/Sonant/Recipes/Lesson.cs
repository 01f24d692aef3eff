using Sonant.Acoustics;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.IO;
using Sonant.Numerics;
using static System.FormattableString;

namespace Sonant.Recipes;

/// <summary>A rated recording, and the fold of its speaker.</summary>
internal sealed record Lesson(Utterance Utterance, RatedWord[] Words, PhoneTranscript Text, int Fold)
{
    private const int MostFolds = 4, FewestWords = 100;

    // Phones that are rated at least so high show what is right.
    private const double GoodRating = 1.8;

    public Hearing? Hearing { get; init; }

    /// <summary>The places in the alignment of the phones that were said well.</summary>
    public IEnumerable<int> WellSaid
    {
        get
        {
            AlignedPhone[] phones = Hearing!.Alignment.Phones;
            return Enumerable.Range(0, phones.Length).Where(place => phones[place].Phone >= PhoneSet.FirstSpoken)
                .GroupBy(place => phones[place].Word)
                .SelectMany(word => word.Where((_, inWord) => RatedReading.RatingOf(Words[word.Key], inWord) >= GoodRating));
        }
    }

    /// <summary>Those of a corpus, speaker by speaker.</summary>
    public static Lesson[] Of(Corpus corpus, ExpectedText ratings, int seed, ICollection<Problem> warnings)
    {
        int unrated = 0;
        (Utterance Utterance, Prompt Prompt)[] rated = ratings.For(corpus.Utterances, _ => unrated++);
        if (unrated > 0)
        {
            string cause = Invariant($"they lack {unrated} of the corpus's {corpus.Utterances.Count} utterances");
            warnings.Add(Problem.Warning("the ratings", cause, "rate those to have them used"));
        }

        (Utterance Utterance, Prompt Prompt)[][] speakers =
            [.. rated.GroupBy(each => each.Utterance.Speaker, (_, all) => all.ToArray())];
        int[] order = [.. Enumerable.Range(0, speakers.Length)];
        Draws.For(seed, 0).Shuffle(order);
        return Enough(
            from speaker in speakers.Index()
            from each in speaker.Item
            select new Lesson(each.Utterance, each.Prompt.Rows!, each.Prompt.Text, order[speaker.Index] % MostFolds));
    }

    /// <summary>Refuses too few to learn from.</summary>
    public static Lesson[] Enough(IEnumerable<Lesson> some)
    {
        Lesson[] lessons = [.. some];
        int speakers = lessons.DistinctBy(each => each.Utterance.Speaker).Count();
        int words = lessons.Sum(each => each.Words.Count(word => word.Score is not null));
        return lessons.DistinctBy(each => each.Fold).Count() > 1 && words >= FewestWords
            ? lessons
            : throw new InputException(
                "the ratings",
                Invariant($"they cover {words} words by {speakers} of the corpus's speakers"),
                Invariant($"rate at least {FewestWords} words of 2 speakers, under the ids that the corpus has"));
    }
}
