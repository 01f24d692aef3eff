using Sonant.IO;
using Sonant.Vectors;

namespace Sonant.Tests.Vectors;

public sealed class VectorFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("+1 1:0.5 3:-2\n2.0 2:3e2\n", "1", "2")]
    [InlineData("# made by hand\r\n\r\na qid:7 2:-2 0:.5 # a remark\r\nb\t1:300  \r\n", "a", "b")]
    [InlineData("target,0.5,0,-2\ntarget,0,300,0\n", "target", "target")]
    [InlineData("1,0.5,0,-2\n2,0,300,0\n", "1", "2")]
    [InlineData("0.5,0,-2,\"a, \"\"b\"\"\"\n0,300,0,c\n", "a, \"b\"", "c")]
    [InlineData("sep=;\nF1;F2;Vowel;F3;\n0,5;0;iː;-2;\n;;;;\n0;300;ɑ;0;\n", "iː", "ɑ")]
    [InlineData(",0,1,2,target\n0,0.5,0,-2,1.0\n1,0,300,0,2.0\n", "1", "2")]
    [InlineData("x y z Class\n 0.5  0 -2 7\n 0 300 0 8\n", "7", "8")]
    [InlineData("\uFEFFkind\tx\ty\tz\nlong a\t\"0.5\"\t0\t-2\n10:30\t0\t300\t0\n", "long a", "10:30")]
    public void EveryCommonLayoutGivesTheSameVectors(string text, string first, string second)
    {
        VectorSet vectors = VectorSet.Load(scratch.Write("v", text));

        Assert.Equal([first, second], vectors.Labels);
        Assert.Equal([0.5f, 0, -2, 0, 300, 0], [.. vectors[0], .. vectors[1]]);
    }

    [Fact]
    public void OtherColumnsOfTextAreIgnoredWithAWarningAndOneClearDecimalCommaDecidesTheRest()
    {
        VectorSet vectors = VectorSet.Load(scratch.Write("v", "speaker;vowel;F1\ns1;a;1,234\ns2;i;0,5\n"), "vowel");

        Assert.Equal([1.234f, 0.5f], [.. vectors[0], .. vectors[1]]);
        Assert.Contains("ignored (speaker)", Assert.Single(vectors.Problems).Cause);
    }

    [Theory]
    [InlineData("last")]
    [InlineData("3")]
    [InlineData("digit")]
    public void TheLabelColumnCanBeNamed(string column)
    {
        VectorSet vectors = VectorSet.Load(scratch.Write("v", "x,y,digit\n1,2,3\n"), column);

        Assert.Equal(["3"], vectors.Labels);
        Assert.Equal([1f, 2], vectors[0].ToArray());
    }

    [Theory]
    [InlineData("a 1:1\nb 1:x\n", 2, "'x' is not a number")]
    [InlineData("a 1:1\nb 1:nan\n", 2, "'nan' is not a number")]
    [InlineData("a 1:1\n\nb 1:1 7\n", 3, "'7' is not index:value")]
    [InlineData("a 1:1\nb -1:1\n", 2, "not index:value")]
    [InlineData("a 1:1 2:1 1:3\n", 1, "index 1 comes twice")]
    [InlineData("a 1:1\n1:2\n", 2, "no label")]
    [InlineData("a 1:1 2147483647:1\n", 1, "the limits are")]
    [InlineData("a,1,2\nb,1\n", 2, "has 2 columns, and the first has 3")]
    [InlineData("a,1,2\nb,,2\n", 2, "a value is missing")]
    [InlineData("a,1,2\nb,1,1e39\n", 2, "not a number within")]
    [InlineData("a,1,NA\nb,1,2\nb,1,2\n", 1, "'NA' is not a number")]
    [InlineData("a,1,2\n,1,2\n", 2, "label is missing")]
    [InlineData("name,vowel,F1\nann,a,700\n", 2, "'a' is not a number")]
    [InlineData("a,987\nb,\"1,234\"\n", 2, "decimals or thousands")]
    [InlineData("a\nb\n", 1, "there are 0 features")]
    [InlineData("label,x\n", null, "no vectors")]
    [InlineData("\n# nothing\n", null, "no vectors")]
    public void AFaultIsNamedWithItsLine(string text, int? line, string cause)
    {
        Problem problem = Assert.Throws<InputException>(() => VectorSet.Load(scratch.Write("v", text))).Problem;

        Assert.Contains(cause, problem.Cause);
        Assert.Equal(line, problem.Line);
    }

    [Theory]
    [InlineData("1,2\n", null)]
    [InlineData("1,2,9\n", "9")]
    [InlineData("y,x\n2,1\n", null)]
    [InlineData("y,label,x\n2,a,1\n", "a")]
    [InlineData("0:1 1:2\n", null)]
    [InlineData("a 0:1 1:2 5:9\n", "a")]
    public void VectorsToLabelAreReadAsThoseInTrainingWere(string text, string? label)
    {
        var training = new VectorFileLayout(2) { FirstIndex = 0, Names = ["x", "y"], LabelColumn = 2 };

        VectorSet vectors = VectorSet.Read(scratch.Write("v", text), null, training);

        Assert.Equal([1f, 2], vectors[0].ToArray());
        Assert.Equal(label, vectors.Labels?[0]);
        Assert.Equal(text.Contains("5:9"), vectors.Problems.Any());
    }

    [Theory]
    [InlineData("a 0:1\n", "indices start at 0")]
    [InlineData("a,1,2,3\n", "there are 3 features, and the classifier has 2")]
    [InlineData("x,z\n1,2\n", "column 'y'")]
    public void VectorsOfOtherFeaturesAreRefused(string text, string cause)
    {
        var training = new VectorFileLayout(2) { Names = ["x", "y"] };

        InputException error = Assert.Throws<InputException>(() => VectorSet.Read(scratch.Write("v", text), null, training));

        Assert.Contains(cause, error.Message);
    }
}
