using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Corpora;

namespace Sonant.Reports;

/// <summary>One token to hear, with a little of what is around it.</summary>
/// <param name="Audio">The utterance that holds it.</param>
/// <param name="Token">Its times, and its caption as the label.</param>
internal sealed record AudioExample(Utterance Audio, Interval Token)
{
    private const double ContextSeconds = 0.2;

    public AudioClip Clip { get; } = new(Audio, Token.Start - ContextSeconds, Math.Min(Token.End, Token.Start + Excerpt.MaxSeconds) + ContextSeconds)
    {
        LastLabelEnd = Token.End,
    };

    /// <summary>Takes from each speaker in turn, and captions by speaker. Tokens near the median duration come first.</summary>
    public static AudioExample[] SelectTypical(IReadOnlyList<(Utterance Audio, string Speaker, Interval Token)> tokens, int count)
    {
        // Many tokens have the median duration. Steps of the golden ratio spread those over the whole corpus.
        const double GoldenStep = 0.618034;
        double median = tokens.Count > 0 ? MedianDurations.MedianDurationOf(tokens.Select(each => each.Token)) : 0;
        return
        [
            .. tokens.Index().OrderBy(each => AnnotationFields.RoundSeconds(Math.Abs(each.Item.Token.Duration - median)))
                .ThenBy(each => (each.Index + 1) * GoldenStep % 1).GroupBy(each => each.Item.Speaker, each => each.Item)
                .SelectMany(speaker => speaker.Take(count).Index()).OrderBy(each => each.Index).Take(count)
                .Select(each => new AudioExample(each.Item.Audio, each.Item.Token with { Label = each.Item.Speaker })),
        ];
    }

    public JsonObject ToJson(PageAudio pageAudio) => new()
    {
        ["id"] = PageJson.Truncate(Audio.Id),
        ["clip"] = pageAudio.ClipToJson(Clip),
        ["mark"] = PageJson.CreateMark(Token),
    };
}

/// <summary>A unit, a query or a confusion, with its examples.</summary>
internal sealed record ExampleRow(string Name, string Summary, IReadOnlyList<AudioExample> Examples)
{
    /// <summary>Every row's first example, then every second one, so that a full page has some of each row.</summary>
    public static IEnumerable<AudioClip> InterleaveClips(IEnumerable<ExampleRow> rows) =>
        rows.SelectMany(row => row.Examples.Index()).OrderBy(each => each.Index).Select(each => each.Item.Clip);

    public IEnumerable<AudioExample> ExamplesWithAudio(PageAudio pageAudio) => Examples.Where(each => pageAudio.Contains(each.Clip));

    public JsonObject ToJson(PageAudio pageAudio) => new()
    {
        ["name"] = PageJson.Truncate(Name),
        ["facts"] = Summary,
        ["examples"] = PageJson.CreateArray(ExamplesWithAudio(pageAudio), each => each.ToJson(pageAudio)),
    };
}
