using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// Turns a phone n-gram into the dense table of weighted bigram scores to which <see cref="PhoneTransitions"/> adds its learned
/// corrections.
/// </summary>
internal static class PhoneBigram
{
    /// <summary>The language model weight of <see cref="DefaultSettings"/>.</summary>
    public const float DefaultLanguageWeight = 5;

    /// <summary>The cost of entering a pause in <see cref="DefaultSettings"/>, in natural log units.</summary>
    public const float DefaultSilencePenalty = 10;

    /// <summary>The search weights under which margin models are trained. They are the defaults of a monophone search.</summary>
    public static SearchWeights DefaultSettings { get; } = new(DefaultLanguageWeight, 0, DefaultSilencePenalty);

    /// <summary>Returns the vocabulary entry of each label, or null for a phone that the grammar lacks.</summary>
    public static VocabularyEntry?[] EntriesByLabel(SearchVocabulary vocabulary, PhoneSet phones)
    {
        var entries = new VocabularyEntry?[PhoneLabels.CountOf(phones)];
        foreach (VocabularyEntry entry in vocabulary.Entries.Where(entry => entry.Phones[0] != PhoneSet.Filler))
        {
            entries[PhoneLabels.LabelOf(entry.Phones[0])] ??= entry;
        }

        return entries;
    }

    /// <summary>
    /// Returns the weighted log score of every transition, with a row for each previous label and a column for each next label.
    /// Entering a pause costs the silence penalty, and staying in one is free.
    /// </summary>
    public static Matrix ScoreMatrix(SearchVocabulary vocabulary, PhoneSet phones, SearchWeights settings)
    {
        VocabularyEntry?[] entries = EntriesByLabel(vocabulary, phones);
        var scores = new Matrix(entries.Length, entries.Length);
        for (int from = 0; from < entries.Length; from++)
        {
            // The grammar's state after this one phone. State 0 is the empty history.
            int history = 0;
            if (entries[from] is { Word: >= 0 } previous)
            {
                vocabulary.Grammar.Score(0, previous.Word, out history);
            }

            scores[from, PhoneLabels.Silence] = from == PhoneLabels.Silence ? 0 : -settings.SilencePenalty;
            for (int to = PhoneLabels.Silence + 1; to < entries.Length; to++)
            {
                float logProbability = LogDomain.Zero;
                if (entries[to] is { } next)
                {
                    // The n-gram does not model pauses, so all phones are equally likely after one.
                    logProbability = from == PhoneLabels.Silence
                        ? -MathF.Log(entries.Length)
                        : vocabulary.Grammar.Score(history, next.Word, out _);
                }

                float score = (settings.LanguageWeight * logProbability) - settings.InsertionPenalty;
                scores[from, to] = Math.Max(score, PhoneTransitions.ImpossibleScore);
            }
        }

        return scores;
    }
}
