using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>
/// Builds the parts of a report's JSON that several sections share. The page's scripts draw from this JSON, and Page/types.d.ts
/// declares its shape.
/// </summary>
internal static class PageJson
{
    private const int MaxTextLength = 300;

    /// <summary>Creates a section with the properties that every section has.</summary>
    /// <param name="kind">Selects the script that draws the section.</param>
    /// <param name="title">The section's heading.</param>
    /// <param name="sentences">The text under the heading. Null entries are left out, and the rest are joined by spaces.</param>
    public static JsonObject CreateSection(string kind, string title, params string?[] sentences) => new()
    {
        ["kind"] = kind,
        ["title"] = title,
        ["summary"] = string.Join(' ', sentences.OfType<string>()),
    };

    public static JsonArray CreateArray<T>(IEnumerable<T> items, Func<T, JsonNode?> toJson) => new([.. items.Select(toJson)]);

    /// <summary>Creates a mark, which is a labelled interval as the page draws it.</summary>
    /// <param name="interval">The times and the label. The confidence is not read.</param>
    /// <param name="severity">How strongly the mark is coloured, from 0 to 1. The JSON and the CSS call this "alarm".</param>
    /// <param name="note">Text that the page shows after the mark's times.</param>
    public static JsonObject CreateMark(Interval interval, double severity = 0, string? note = null) => new()
    {
        ["start"] = AnnotationFields.RoundSeconds(interval.Start),
        ["end"] = AnnotationFields.RoundSeconds(interval.End),
        ["label"] = Truncate(interval.Label),
        ["alarm"] = Math.Round(Math.Clamp(severity, 0, 1), 2),
        ["note"] = note,
    };

    public static JsonObject CreateTier(string name, JsonArray marks) => new() { ["name"] = Truncate(name), ["marks"] = marks };

    /// <summary>Shortens text that came from the user, so that it cannot make the page huge.</summary>
    public static string Truncate(string text)
    {
        if (text.Length <= MaxTextLength)
        {
            return text;
        }

        bool wouldSplitSurrogatePair = char.IsLowSurrogate(text[MaxTextLength]);
        int length = wouldSplitSurrogatePair ? MaxTextLength - 1 : MaxTextLength;
        return text[..length] + "…";
    }

    /// <summary>Returns a sentence that says how many items are not on the page, or null if all of them are.</summary>
    public static string? OmissionNote(int shownCount, int totalCount, string singular, string? plural = null)
    {
        if (shownCount == totalCount)
        {
            return null;
        }

        string total = MessageText.Count(totalCount, singular, plural);
        return Invariant($"The page leaves out {totalCount - shownCount:N0} of the {total}.");
    }
}
