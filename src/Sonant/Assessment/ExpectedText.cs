using Sonant.Acoustics;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.IO;

namespace Sonant.Assessment;

/// <summary>Puts the words of a table into a model's phones.</summary>
internal sealed class ExpectedText
{
    private readonly ILookup<string, RatedWord> words;
    private readonly Dictionary<string, int?> numbers;

    /// <summary>A stress digit is dropped if the model lacks it.</summary>
    public ExpectedText(IReadOnlyList<RatedWord> table, PhoneSet phones, ICollection<Problem> warnings)
    {
        words = table.OrderBy(word => word.Index).ToLookup(word => word.Utterance);
        string[] names = [.. table.SelectMany(word => word.Phones).Distinct()];
        Func<string, int?> find = phones.MatcherFor(names);
        numbers = names.ToDictionary(
            name => name, name => find(name) ?? (name is [_, .., >= '0' and <= '2'] ? find(name[..^1]) : null));
        string[] unknown = [.. names.Where(name => numbers[name] is not >= PhoneSet.FirstSpoken)];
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

    /// <summary>The utterances that the table has. Each of the others is passed to <paramref name="lacks"/>.</summary>
    public (Utterance Utterance, Prompt Prompt)[] For(IEnumerable<Utterance> utterances, Action<Utterance> lacks)
    {
        int[] PhonesOf(RatedWord word) =>
            [.. word.Phones.Select(name => numbers[name] ?? PhoneSet.Filler).DefaultIfEmpty(PhoneSet.Filler)];
        SpokenWord Spoken(RatedWord word) => new(word.Word, [new PhoneString(PhonesOf(word))]);
        Prompt PromptOf(string id) => new(new PhoneTranscript([.. words[id].Select(Spoken)]), [.. words[id]]);
        ILookup<bool, Utterance> isListed = utterances.ToLookup(each => words.Contains(each.Id));
        Array.ForEach([.. isListed[false]], lacks);
        return [.. isListed[true].Select(each => (each, PromptOf(each.Id)))];
    }
}
