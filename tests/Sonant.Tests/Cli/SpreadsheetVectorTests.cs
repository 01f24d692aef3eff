using Sonant.Vectors;

namespace Sonant.Tests.Cli;

/// <summary>Tables of vectors as spreadsheets save them, and labels as spreadsheets read them.</summary>
public sealed class SpreadsheetVectorTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("F2,F1\n2309.2,300\n")]
    [InlineData("f1,f2\n300,\"2,309.2\"\n")]
    [InlineData("f1;f2\n300;2.309,2\n")]
    [InlineData("Vowels of Anna\nf1,f2\n300,2309.2\n")]
    [InlineData("Vowels,\n,\nf1,f2\n300,2309.2\n")]
    [InlineData("Vowels, 2024\nf1\tf2\n300\t2309.2\n")]
    public void ATableIsReadAsItWasMeant(string table)
    {
        VectorSet vectors = Classifier.Load(Train("a", "b")).LoadVectors(scratch.Write("new.csv", table));

        Assert.Equal(1, vectors.Count);
        Assert.Equal([300, 2309.2f], vectors[0].ToArray());
    }

    [Theory]
    [InlineData("=cmd()", "'=cmd()")]
    [InlineData("a,=cmd()", "\"a,=cmd()\"")]
    [InlineData("-1", "-1")]
    public void ALabelStaysText(string label, string cell)
    {
        string output = scratch.PathOf("o.csv");
        string vectors = scratch.Write("new.csv", "300,2300\n");

        Outcome.OfSonant("classify", vectors, "--model", Train(label, "b"), "-o", output).Succeeded();

        Assert.Equal(cell + "\n", File.ReadAllText(output));
    }

    [Fact]
    public void ARowThatBeginsWithAnErrorIsNoComment()
    {
        string vectors = scratch.Write("new.csv", "f1,f2\n#DIV/0!,2300\n700,1100\n");

        Assert.Contains(":2: '#DIV/0!' is not a number", Outcome.OfSonant("classify", vectors, "--model", Train("a", "b")).Error);
    }

    private string Train(string front, string back)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 12)
            .Select(i => $"{front}\t{290 + (i * 7 % 20)}\t{2290 + i}\n{back}\t{700 + i}\t{1100 + (i * 7 % 20)}\n");
        string path = scratch.PathOf("v.classifier");
        Outcome.OfSonant("classify", scratch.Write("train.tsv", "label\tf1\tf2\n" + string.Concat(rows)), "-o", path).Succeeded();
        return path;
    }
}
