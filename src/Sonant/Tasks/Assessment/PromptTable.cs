using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.IO;

namespace Sonant.Assessment;

/// <summary>
/// Makes <see cref="ReadingPrompt"/>s from a table of each utterance's words and their phones, such as a
/// <see cref="RatingFile"/>. The table takes the place of transcripts and a lexicon.
/// </summary>
internal sealed class PromptTable
{
    private const int MaxPhonesShown = 10;

    private readonly ILookup<string, RatedWord> wordsOfUtterance;

    // The model's number for each phone name in the table, or null if it lacks that phone.
    private readonly Dictionary<string, int?> phoneIds;

    /// <summary>Maps the table's phones to the model's. Adds a warning if some are unknown, and throws if most are.</summary>
    public PromptTable(IReadOnlyList<RatedWord> table, PhoneSet phones, ICollection<Problem> warnings)
    {
        wordsOfUtterance = table.OrderBy(word => word.Index).ToLookup(word => word.Utterance);
        string[] names = [.. table.SelectMany(word => word.Phones).Distinct()];
        Func<string, int?> findPhone = phones.MatcherFor(names);
        phoneIds = names.ToDictionary(name => name, name => findPhone(name) ?? FindWithoutStress(name, findPhone));

        string[] unknown = [.. names.Where(name => phoneIds[name] is null or < PhoneSet.FirstSpeechPhone)];
        if (unknown.Length == 0)
        {
            return;
        }

        var problem = new Problem(
            "the table of words",
            $"the model lacks its phones {string.Join(' ', unknown.Take(MaxPhonesShown))}, so words with them are not scored",
            "use the model's phones");
        if (2 * unknown.Length > names.Length)
        {
            throw new InputException(problem);
        }

        warnings.Add(problem with { IsWarning = true });
    }

    /// <summary>
    /// Returns the prompts of the utterances that are in the table, and passes the others to <paramref name="onMissing"/>.
    /// </summary>
    public (Utterance Utterance, ReadingPrompt Prompt)[] PromptsFor(
        IEnumerable<Utterance> utterances, Action<Utterance> onMissing)
    {
        List<(Utterance, ReadingPrompt)> prompts = [];
        foreach (Utterance utterance in utterances)
        {
            if (wordsOfUtterance.Contains(utterance.Id))
            {
                RatedWord[] rows = [.. wordsOfUtterance[utterance.Id]];
                var text = new PhoneTranscript([.. rows.Select(ToPronouncedWord)]);
                prompts.Add((utterance, new ReadingPrompt(text, rows)));
            }
            else
            {
                onMissing(utterance);
            }
        }

        return [.. prompts];
    }

    private static int? FindWithoutStress(string name, Func<string, int?> findPhone)
    {
        bool hasStressDigit = name.Length > 1 && name[^1] is >= '0' and <= '2';
        return hasStressDigit ? findPhone(name[..^1]) : null;
    }

    // An unknown phone becomes the filler, and a word without phones becomes one filler.
    private PronouncedWord ToPronouncedWord(RatedWord row)
    {
        int[] phones = [.. row.Phones.Select(name => phoneIds[name] ?? PhoneSet.Filler).DefaultIfEmpty(PhoneSet.Filler)];
        return new PronouncedWord(row.Word, [new PhoneSequence(phones)]);
    }
}
