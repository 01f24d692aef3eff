using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Tests.Annotations;

public sealed class CellSplitterTests
{
    [Theory]
    [InlineData("5\" nail,b\nc,6\" nail", "1: 5\" nail|b / 2: c|6\" nail")]
    [InlineData("\"a,\"\"b\"\"\n\nc\",d\n\ne,", "1: \"a,\"\"b\"\"\n\nc\"|d / 4:  / 5: e|")]
    [InlineData("a, \"b,c\"", "1: a| \"b|c\"")]
    public void ASpreadsheetQuotesWholeCells(string text, string expected) =>
        Assert.Equal(expected, Describe(Split(text.Split('\n'), QuoteRules.Spreadsheet)));

    [Theory]
    [InlineData("5\" nail,b\nc,6\" nail", "1: 5\" nail|b / 2: c|6\" nail")]
    [InlineData("a,\"b,c\nd,e", "1: a|\"b,c / 2: d|e")]
    [InlineData("a, \"b,c\"", "1: a| \"b,c\"")]
    public void ASingleLineClosesItsQuotes(string text, string expected) =>
        Assert.Equal(expected, Describe(Split(text.Split('\n'), QuoteRules.SingleLine)));

    [Fact]
    public void EveryRowBeforeAnUnclosedQuoteIsGivenBeforeTheError()
    {
        const int RowCount = 10_000;
        string[] lines = [.. Enumerable.Repeat("a,\"b,c\"", RowCount), "d,\"e", "f,g"];
        List<DelimitedRow> rows = [];

        InputException error = Assert.Throws<InputException>(() => rows.AddRange(Split(lines, QuoteRules.Spreadsheet)));

        Assert.Equal(Enumerable.Range(1, RowCount), rows.Select(row => row.LineNumber));
        Assert.All(rows, row => Assert.Equal([0..1, 2..7], row.Cells));
        Assert.Equal(RowCount + 1, error.Problem.Line);
    }

    [Fact]
    public void ARowIsSplitUpToTheLimitAndRefusedBeyondIt()
    {
        string longest = new string('a', 7_999_998) + ",b";

        Assert.Equal(2, Split(["x", longest], QuoteRules.SingleLine).Last().Cells.Length);
        Assert.Throws<InputException>(() => Split([longest + "c"], QuoteRules.SingleLine).ToList());
    }

    private static IEnumerable<DelimitedRow> Split(string[] lines, QuoteRules rules) =>
        new CellSplitter("table", ',', rules).Split(lines.Select((text, i) => new TextLine(i + 1, text)));

    private static string Describe(IEnumerable<DelimitedRow> rows) =>
        string.Join(" / ", rows.Select(row => $"{row.LineNumber}: {string.Join('|', row.Cells.Select(cell => row.Text[cell]))}"));
}
