namespace Sonant.Corpora;

/// <summary>Pieces of the importers' messages.</summary>
internal static class Wording
{
    private const int MaxQuoted = 200;

    public static string Count(int count, string one, string many) => $"{count} {(count == 1 ? one : many)}";

    /// <summary>Text from a file, in quotes, cut to fit a message and with no control codes for the terminal to obey.</summary>
    public static string Quote(string text)
    {
        string shown = string.Concat(text.Take(MaxQuoted).Select(c => char.IsControl(c) ? ' ' : c));
        return text.Length > MaxQuoted ? $"'{shown}...'" : $"'{shown}'";
    }
}
