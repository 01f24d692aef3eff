using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Corpora;

namespace Sonant.Reports;

/// <summary>One token to hear, with a little of what is around it.</summary>
/// <param name="Audio">The utterance that holds it.</param>
/// <param name="Token">Its times, and its caption as the label.</param>
internal sealed record Example(Utterance Audio, Interval Token)
{
    private const double Context = 0.2;

    public Clip Clip { get; } = new(Audio, Token.Start - Context, Math.Min(Token.End, Token.Start + Excerpt.Longest) + Context)
    {
        LabelledUntil = Token.End,
    };

    /// <summary>Takes from each speaker in turn, and captions by speaker. Tokens near the median duration come first.</summary>
    public static Example[] Typical(IReadOnlyList<(Utterance Audio, string Speaker, Interval Token)> tokens, int count)
    {
        // Many tokens have the median duration. Steps of the golden ratio spread those over the whole corpus.
        const double GoldenStep = 0.618034;
        double median = tokens.Count > 0 ? UsualDurations.Median(tokens.Select(each => each.Token)) : 0;
        return
        [
            .. tokens.Index().OrderBy(each => Fields.Round(Math.Abs(each.Item.Token.Duration - median)))
                .ThenBy(each => (each.Index + 1) * GoldenStep % 1).GroupBy(each => each.Item.Speaker, each => each.Item)
                .SelectMany(speaker => speaker.Take(count).Index()).OrderBy(each => each.Index).Take(count)
                .Select(each => new Example(each.Item.Audio, each.Item.Token with { Label = each.Item.Speaker })),
        ];
    }

    public JsonObject Describe(Soundtrack soundtrack) => new()
    {
        ["id"] = PageData.Text(Audio.Id),
        ["clip"] = soundtrack.Describe(Clip),
        ["mark"] = PageData.Mark(Token),
    };
}

/// <summary>A unit, a query or a confusion, with its examples.</summary>
internal sealed record ExampleRow(string Name, string Facts, IReadOnlyList<Example> Examples)
{
    /// <summary>Every row's first example, then every second one, so that a full page has some of each row.</summary>
    public static IEnumerable<Clip> Clips(IEnumerable<ExampleRow> rows) =>
        rows.SelectMany(row => row.Examples.Index()).OrderBy(each => each.Index).Select(each => each.Item.Clip);

    public IEnumerable<Example> Audible(Soundtrack soundtrack) => Examples.Where(each => soundtrack.Has(each.Clip));

    public JsonObject Describe(Soundtrack soundtrack) => new()
    {
        ["name"] = PageData.Text(Name),
        ["facts"] = Facts,
        ["examples"] = PageData.List(Audible(soundtrack), each => each.Describe(soundtrack)),
    };
}
