namespace Sonant.Benchmarks;

/// <summary>Prints Markdown tables a row at a time, since rows take minutes.</summary>
internal static class Table
{
    public static void Header(params string[] columns)
    {
        Row(columns);
        Console.WriteLine("|---|" + string.Concat(columns.Skip(1).Select(_ => "--:|")));
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
