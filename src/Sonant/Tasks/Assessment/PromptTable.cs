using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.IO;

namespace Sonant.Assessment;

/// <summary>Puts the words of a table into a model's phones.</summary>
internal sealed class PromptTable
{
    private readonly ILookup<string, RatedWord> wordsOfUtterance;
    private readonly Dictionary<string, int?> phoneIds;

    /// <summary>A stress digit is dropped if the model lacks it.</summary>
    public PromptTable(IReadOnlyList<RatedWord> table, PhoneSet phones, ICollection<Problem> warnings)
    {
        wordsOfUtterance = table.OrderBy(word => word.Index).ToLookup(word => word.Utterance);
        string[] names = [.. table.SelectMany(word => word.Phones).Distinct()];
        Func<string, int?> find = phones.MatcherFor(names);
        phoneIds = names.ToDictionary(
            name => name, name => find(name) ?? (name is [_, .., >= '0' and <= '2'] ? find(name[..^1]) : null));
        string[] unknown = [.. names.Where(name => phoneIds[name] is not >= PhoneSet.FirstSpeechPhone)];
        var problem = new Problem(
            "the table of words",
            $"the model lacks its phones {string.Join(' ', unknown.Take(10))}, so words with them are not scored",
            "use the model's phones");
        if (2 * unknown.Length > names.Length)
        {
            throw new InputException(problem);
        }

        if (unknown.Length > 0)
        {
            warnings.Add(problem with { IsWarning = true });
        }
    }

    /// <summary>The utterances that the table has. Each of the others is passed to <paramref name="onMissing"/>.</summary>
    public (Utterance Utterance, ReadingPrompt Prompt)[] PromptsFor(IEnumerable<Utterance> utterances, Action<Utterance> onMissing)
    {
        int[] PhonesOf(RatedWord word) =>
            [.. word.Phones.Select(name => phoneIds[name] ?? PhoneSet.Filler).DefaultIfEmpty(PhoneSet.Filler)];
        PronouncedWord Spoken(RatedWord word) => new(word.Word, [new PhoneSequence(PhonesOf(word))]);
        ReadingPrompt PromptOf(string id) => new(new PhoneTranscript([.. wordsOfUtterance[id].Select(Spoken)]), [.. wordsOfUtterance[id]]);
        ILookup<bool, Utterance> isListed = utterances.ToLookup(each => wordsOfUtterance.Contains(each.Id));
        Array.ForEach([.. isListed[false]], onMissing);
        return [.. isListed[true].Select(each => (each, PromptOf(each.Id)))];
    }
}
