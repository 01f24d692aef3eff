using System.Text.Json.Nodes;

namespace Sonant.Reports;

/// <summary>One row of playable examples in a report: those of a unit, a search query or a substitution.</summary>
/// <param name="Name">The row's heading.</param>
/// <param name="Summary">The statistics that are printed under the heading, such as the number of tokens.</param>
/// <param name="Examples">The examples, best first.</param>
internal sealed record ExampleRow(string Name, string Summary, IReadOnlyList<AudioExample> Examples)
{
    /// <summary>
    /// Lists the clip of every row's first example, then of every row's second, and so on. A page that runs out of room for
    /// audio then still has some examples in each row.
    /// </summary>
    public static IEnumerable<AudioClip> InterleaveClips(IEnumerable<ExampleRow> rows) =>
        rows.SelectMany(row => row.Examples.Index()).OrderBy(example => example.Index).Select(example => example.Item.Clip);

    public IEnumerable<AudioExample> ExamplesWithAudio(PageAudio pageAudio) =>
        Examples.Where(example => pageAudio.Contains(example.Clip));

    public JsonObject ToJson(PageAudio pageAudio) => new()
    {
        ["name"] = PageJson.Truncate(Name),
        ["facts"] = Summary,
        ["examples"] = PageJson.CreateArray(ExamplesWithAudio(pageAudio), example => example.ToJson(pageAudio)),
    };
}
