using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>Pieces of the JSON from which the page's script draws.</summary>
internal static class PageData
{
    private const int MostLetters = 300;

    /// <summary>What every section has. Sentences that are null are left out.</summary>
    public static JsonObject Section(string kind, string title, params string?[] sentences) =>
        new() { ["kind"] = kind, ["title"] = title, ["summary"] = string.Join(' ', sentences.OfType<string>()) };

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> describe) => new([.. items.Select(describe)]);

    /// <param name="interval">Its confidence is not read.</param>
    /// <param name="alarm">How strongly it is coloured, from 0 to 1.</param>
    /// <param name="note">Shown after its times.</param>
    public static JsonObject Mark(Interval interval, double alarm = 0, string? note = null) => new()
    {
        ["start"] = Fields.Round(interval.Start),
        ["end"] = Fields.Round(interval.End),
        ["label"] = Text(interval.Label),
        ["alarm"] = Math.Round(Math.Clamp(alarm, 0, 1), 2),
        ["note"] = note,
    };

    public static JsonObject Tier(string name, JsonArray marks) => new() { ["name"] = Text(name), ["marks"] = marks };

    /// <summary>A user's text, cut so that it cannot swell the page.</summary>
    public static string Text(string text) => text.Length <= MostLetters ? text
        : text[..(char.IsLowSurrogate(text[MostLetters]) ? MostLetters - 1 : MostLetters)] + "…";

    /// <summary>The sentence that says how many of <paramref name="all"/> are not on the page; null if all are.</summary>
    public static string? LeftOut(int shown, int all, string one, string? many = null) => shown == all ? null
        : Invariant($"The page leaves out {all - shown:N0} of the {Wording.Count(all, one, many)}.");
}
