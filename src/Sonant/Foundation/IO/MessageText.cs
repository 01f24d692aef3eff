using System.Text.Json;
using static System.FormattableString;

namespace Sonant.IO;

/// <summary>Formats counts, durations, option values and quoted text for messages to the user.</summary>
internal static class MessageText
{
    private const int MaxQuotedLength = 200;

    /// <summary>Formats a count with its noun: "1 file" or "1,200 files". The plural defaults to the singular plus "s".</summary>
    public static string Count(long count, string singular, string? plural = null)
    {
        string noun = count == 1 ? singular : plural ?? singular + "s";
        return Invariant($"{count:N0} {noun}");
    }

    /// <summary>Formats a duration in seconds or minutes if it rounds to less than 100 of them, and otherwise in hours.</summary>
    public static string Duration(double seconds) => seconds switch
    {
        < 99.5 => Invariant($"{seconds:0} s"),
        < 99.5 * 60 => Invariant($"{seconds / 60:0} min"),
        _ => Invariant($"{seconds / 3600:0.0} h"),
    };

    /// <summary>Spells an enum value as options and files do, such as <c>lattice-mllr</c>.</summary>
    public static string KebabCase(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>
    /// Puts text from a file in quotes. Long text is shortened, and control characters become spaces so that the terminal does
    /// not act on them.
    /// </summary>
    public static string Quote(string text)
    {
        string shown = string.Concat(text.Take(MaxQuotedLength).Select(character => char.IsControl(character) ? ' ' : character));
        return text.Length > MaxQuotedLength ? $"'{shown}...'" : $"'{shown}'";
    }
}
