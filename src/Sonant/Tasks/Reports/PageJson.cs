using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>Pieces of the JSON from which the page's script draws.</summary>
internal static class PageJson
{
    private const int MaxTextLength = 300;

    /// <summary>What every section has. Sentences that are null are left out.</summary>
    public static JsonObject CreateSection(string kind, string title, params string?[] sentences) =>
        new() { ["kind"] = kind, ["title"] = title, ["summary"] = string.Join(' ', sentences.OfType<string>()) };

    public static JsonArray CreateArray<T>(IEnumerable<T> items, Func<T, JsonNode?> toJson) => new([.. items.Select(toJson)]);

    /// <param name="interval">Its confidence is not read.</param>
    /// <param name="severity">How strongly it is coloured, from 0 to 1.</param>
    /// <param name="note">Shown after its times.</param>
    public static JsonObject CreateMark(Interval interval, double severity = 0, string? note = null) => new()
    {
        ["start"] = AnnotationFields.RoundSeconds(interval.Start),
        ["end"] = AnnotationFields.RoundSeconds(interval.End),
        ["label"] = Truncate(interval.Label),
        ["alarm"] = Math.Round(Math.Clamp(severity, 0, 1), 2),
        ["note"] = note,
    };

    public static JsonObject CreateTier(string name, JsonArray marks) => new() { ["name"] = Truncate(name), ["marks"] = marks };

    /// <summary>A user's text, cut so that it cannot swell the page.</summary>
    public static string Truncate(string text) => text.Length <= MaxTextLength ? text
        : text[..(char.IsLowSurrogate(text[MaxTextLength]) ? MaxTextLength - 1 : MaxTextLength)] + "…";

    /// <summary>The sentence that says how many of <paramref name="totalCount"/> are not on the page; null if all are.</summary>
    public static string? OmissionNote(int shownCount, int totalCount, string singular, string? plural = null) => shownCount == totalCount ? null
        : Invariant($"The page leaves out {totalCount - shownCount:N0} of the {MessageText.Count(totalCount, singular, plural)}.");
}
