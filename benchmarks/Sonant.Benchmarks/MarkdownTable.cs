namespace Sonant.Benchmarks;

/// <summary>Prints a Markdown table to the console one row at a time, since a row can take minutes to measure.</summary>
internal static class MarkdownTable
{
    // The header waits for the first row, so that a table that is skipped prints nothing.
    private static string pendingHeader = "";

    /// <summary>Starts a table. The first column is aligned to the left, and the others to the right.</summary>
    public static void PrintHeader(params string[] columns) =>
        pendingHeader = $"{FormatRow(columns)}\n|---|{string.Concat(columns.Skip(1).Select(_ => "--:|"))}\n";

    public static void PrintRow(params string[] cells)
    {
        Console.WriteLine(pendingHeader + FormatRow(cells));
        pendingHeader = "";
    }

    private static string FormatRow(string[] cells) => $"| {string.Join(" | ", cells)} |";
}
