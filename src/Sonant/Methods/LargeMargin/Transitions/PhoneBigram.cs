using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>A phone n-gram as the dense table of weighted bigram scores that <see cref="PhoneTransitions"/> corrects.</summary>
internal static class PhoneBigram
{
    /// <summary>The weights under which margin models are trained. They are the usual ones of a monophone search.</summary>
    public const float DefaultLanguageWeight = 5, DefaultSilencePenalty = 10;

    public static SearchWeights DefaultSettings { get; } = new(DefaultLanguageWeight, 0, DefaultSilencePenalty);

    /// <summary>Each label's entry; null for a phone that the grammar lacks.</summary>
    public static VocabularyEntry?[] EntriesByLabel(SearchVocabulary vocabulary, PhoneSet phones)
    {
        var entries = new VocabularyEntry?[PhoneLabels.CountOf(phones)];
        foreach (VocabularyEntry entry in vocabulary.Entries.Where(entry => entry.Phones[0] != PhoneSet.Filler))
        {
            entries[PhoneLabels.LabelOf(entry.Phones[0])] ??= entry;
        }

        return entries;
    }

    /// <summary>An n-gram knows nothing of pauses, so after one all phones are alike. Staying in one is free.</summary>
    public static Matrix ScoreMatrix(SearchVocabulary vocabulary, PhoneSet phones, SearchWeights settings)
    {
        VocabularyEntry?[] entries = EntriesByLabel(vocabulary, phones);
        var scores = new Matrix(entries.Length, entries.Length);
        for (int from = 0; from < entries.Length; from++)
        {
            int history = 0;
            if (entries[from] is { Word: >= 0 } left)
            {
                vocabulary.Grammar.Score(0, left.Word, out history);
            }

            scores[from, PhoneLabels.Silence] = from == PhoneLabels.Silence ? 0 : -settings.SilencePenalty;
            for (int to = 1; to < entries.Length; to++)
            {
                float logProbability = entries[to] is not { } right ? LogDomain.Zero
                    : from == PhoneLabels.Silence ? -MathF.Log(entries.Length)
                    : vocabulary.Grammar.Score(history, right.Word, out _);
                scores[from, to] =
                    Math.Max((settings.LanguageWeight * logProbability) - settings.InsertionPenalty, PhoneTransitions.ImpossibleScore);
            }
        }

        return scores;
    }
}
