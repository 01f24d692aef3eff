namespace Sonant.Benchmarks;

/// <summary>Prints a Markdown table to the console one row at a time, since a row can take minutes to measure.</summary>
internal static class MarkdownTable
{
    /// <summary>Starts a table. The first column is aligned to the left, and the others to the right.</summary>
    public static void PrintHeader(params string[] columns)
    {
        PrintRow(columns);
        Console.WriteLine("|---|" + string.Concat(columns.Skip(1).Select(_ => "--:|")));
    }

    public static void PrintRow(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
