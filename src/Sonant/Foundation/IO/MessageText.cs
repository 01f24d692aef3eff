using System.Text.Json;
using static System.FormattableString;

namespace Sonant.IO;

/// <summary>Pieces of messages.</summary>
internal static class MessageText
{
    private const int MaxQuotedLength = 200;

    public static string Count(long count, string singular, string? plural = null) =>
        Invariant($"{count:N0} {(count == 1 ? singular : plural ?? singular + "s")}");

    public static string Duration(double seconds) => seconds switch
    {
        < 99.5 => Invariant($"{seconds:0} s"),
        < 5970 => Invariant($"{seconds / 60:0} min"),
        _ => Invariant($"{seconds / 3600:0.0} h"),
    };

    /// <summary>As options and files spell it: <c>lattice-mllr</c>.</summary>
    public static string KebabCase(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>Text from a file, in quotes, cut to fit a message and with no control codes for the terminal to obey.</summary>
    public static string Quote(string text)
    {
        string shown = string.Concat(text.Take(MaxQuotedLength).Select(c => char.IsControl(c) ? ' ' : c));
        return text.Length > MaxQuotedLength ? $"'{shown}...'" : $"'{shown}'";
    }
}
