using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Decoding;

/// <summary>
/// Checks the transcripts of a corpus without reading any audio. With a lexicon, an utterance's transcript is its text; with
/// none, it is its tier of timed phones.
/// </summary>
internal static class CorpusTranscripts
{
    /// <summary>The intervals of an utterance's phone tier, or none if it has no such tier.</summary>
    public static IReadOnlyList<Interval> TimedPhonesOf(Utterance utterance) =>
        utterance.Tiers.FirstOrDefault(tier => tier.Name == Tier.Phones)?.Intervals ?? [];

    /// <summary>True if any of the utterances has timed phones.</summary>
    public static bool HavePhoneTimes(IEnumerable<Utterance> utterances) =>
        utterances.Any(utterance => TimedPhonesOf(utterance).Count > 0);

    /// <summary>The utterances that have a transcript. Each of the others adds to <paramref name="problems"/>.</summary>
    public static Utterance[] SelectTranscribed(IEnumerable<Utterance> utterances, bool hasLexicon, ICollection<Problem> problems)
    {
        List<Utterance> transcribed = [];
        foreach (Utterance utterance in utterances)
        {
            Problem? problem = hasLexicon ? FindTextProblem(utterance) : FindPhoneTimesProblem(utterance);
            if (problem is null)
            {
                transcribed.Add(utterance);
            }
            else
            {
                problems.Add(problem);
            }
        }

        return [.. transcribed];
    }

    /// <summary>The phones that utterances from <see cref="SelectTranscribed"/> use, in ordinal order.</summary>
    /// <exception cref="InputException">There are more than <see cref="PhoneSet.MaxPhoneCount"/> phones.</exception>
    public static PhoneSet PhonesOf(IEnumerable<Utterance> utterances, Lexicon? lexicon)
    {
        IEnumerable<string> occurrences = utterances.SelectMany(utterance => PhoneNamesIn(utterance, lexicon));
        IEnumerable<string> distinct =
            lexicon is { SpellsWords: true } ? GraphemeSpeller.ChooseAlphabet(occurrences) : occurrences.Distinct();
        string[] names = [.. distinct.Order(StringComparer.Ordinal)];
        if (names.Length > PhoneSet.MaxPhoneCount)
        {
            throw new InputException(
                "the transcripts",
                $"they use {names.Length} different phones or letters, and the limit is {PhoneSet.MaxPhoneCount}",
                "use a lexicon with a smaller phone set");
        }

        return new PhoneSet(names);
    }

    /// <summary>The problem to report when no path through an utterance's transcript was found.</summary>
    public static Problem AlignmentFailure(Utterance utterance) => new(
        utterance.Source,
        "the transcript could not be aligned, even with the widest beam that fits in memory",
        "check that it matches the recording, or split a long recording");

    private static IEnumerable<string> PhoneNamesIn(Utterance utterance, Lexicon? lexicon)
    {
        if (lexicon is null)
        {
            return TimedPhonesOf(utterance).Select(interval => interval.Label);
        }

        return lexicon.PronouncePassages(utterance.Passages)
            .SelectMany(word => word.Pronunciations)
            .SelectMany(pronunciation => pronunciation.Phones);
    }

    private static Problem? FindPhoneTimesProblem(Utterance utterance) => TimedPhonesOf(utterance).Count > 0
        ? null
        : new Problem(utterance.Source, "there are no phone times", "add them, or give a lexicon and train from the words");

    private static Problem? FindTextProblem(Utterance utterance)
    {
        if (utterance.Text is null)
        {
            return utterance.TranscriptProblem ?? new Problem(utterance.Source, "there is no transcript", "add one");
        }

        bool hasWords = utterance.Passages.Any(passage => Tokenizer.Split(passage.Text).Any());
        return hasWords
            ? null
            : new Problem(utterance.Source, "the transcript is empty of words", "write what is said, or leave the recording out");
    }
}
