using Sonant.Annotations;
using Sonant.IO;
using Sonant.Lattices;

namespace Sonant.Tests.Lattices;

public sealed class SlfTests : IDisposable
{
    // As other tools write it: words on nodes, nodes out of order, long names, base 10, comments, quotes and octal escapes.
    internal const string Foreign = """
        # made by hand
        VERSION=1.0
        base=10 lmscale=2.0  wdpenalty=-1.0
        NODES=5	LINKS=5
        I=4 t=0.00 W=!SENT_START
        I=3 t=0.30 W=caf\303\251 v=1
        I=2 t=0.30 WORD="new york"
        I=1 t=0.50 W='em
        I=0 time=0.60 W=</s>
        J=0 S=1 E=0 a=-1
        J=1 S=4 E=3 a=-10 l=-1
        J=2 START=4 END=2 acoustic=-9 language=-2
        J=3 S=3 E=1 a=-5 l=-0.5 d=:ah,0.1:m,0.1:
        J=4 S=2 E=1 a=-5 l=-0.5
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ReadsWhatOtherToolsWrite()
    {
        var lattice = Lattice.Load(scratch.Write("call 1.lat", Foreign));

        IReadOnlyList<Alternative> paths = lattice.BestPaths(5);
        Assert.Equal("call 1", lattice.Id);
        Assert.Equal(
            [("café 'em", -21), ("new york 'em", -22)],
            paths.Select(each => (each.Annotation.Tiers[0].Text, Math.Round(each.Score / Math.Log(10), 6))));
        Assert.Equal(
            (0.3, 0.5), (paths[0].Annotation.Tiers[0].Intervals[1].Start, paths[0].Annotation.Tiers[0].Intervals[1].End));
    }

    [Fact]
    public void WhatIsWrittenReadsBack()
    {
        string[] awkward = ["'em'", "a\\b c", "\"ώ=#"];
        LatticeGraph graph = TestLattices.Random(3).Graph;
        LatticeLink Renamed(LatticeLink link) => link with { Word = link.Word is null ? null : awkward[link.Word[0] - 'a'] };
        graph = graph with { Links = [.. graph.Links.Select(Renamed)] };
        var lattice = new Lattice(graph, new Annotation("../two words", 0.7, [new Tier(Tier.Phones, [])]));

        LatticeFolder.Save(scratch.PathOf("out"), [lattice]);

        var read = Lattice.Load(Assert.Single(LatticeFolder.FindFiles(scratch.PathOf("out"))));
        Assert.Equal(
            (lattice.Id, 2, 0.5, Tier.Phones),
            (read.Id, read.LanguageWeight, read.InsertionPenalty, read.BestPath().Tiers[0].Name));
        Assert.Equal(lattice.Times, read.Times);
        Assert.Equal(
            lattice.Links.Select(link => (link.From, link.To, link.Word)),
            read.Links.Select(link => (link.From, link.To, link.Word)));
        Assert.Equal(lattice.Posteriors(), read.Posteriors(), (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Theory]
    [InlineData("\nJ=4 S=2 E=1 a=-5 l=-0.5", "", 13, "cut short")]
    [InlineData("J=4 S=2 E=1 a=-5 l=-0.5", "J=4 S=2 E", 14, "not a name=value")]
    [InlineData("J=4 S=2 E=1 a=-5 l=-0.5", "J=4 S=2", 14, "no E=")]
    [InlineData("J=4 S=2", "J=4 S=7", 14, "below 5")]
    [InlineData("J=4", "J=3", 14, "twice")]
    [InlineData("a=-10", "a=NaN", 11, "not a number")]
    [InlineData("a=-10", "a=-10,5", 11, "not a number")]
    [InlineData("I=1 t=0.50", "I=1 t=0.70", 10, "ends before it starts")]
    [InlineData("NODES=5", "NODES=2000000000", 4, "below")]
    [InlineData("NODES=5\tLINKS=5", "", 5, "must come first")]
    [InlineData("base=10", "base=0", 3, "base")]
    [InlineData("VERSION=1.0", "SUBLAT=x", 2, "sub-lattices")]
    [InlineData("VERSION=1.0", "\\data\\", 2, "not a name=value")]
    public void AMalformedFileNamesItsLine(string good, string bad, int line, string cause)
    {
        string path = scratch.Write("bad.slf", Foreign.Replace(good, bad));

        Problem problem = Assert.Throws<InputException>(() => Lattice.Load(path)).Problem;

        Assert.Equal((path, line), (problem.Source, problem.Line));
        Assert.Contains(cause, problem.Cause);
    }

    [Fact]
    public void ACycleIsRefused()
    {
        string path = scratch.Write("a.slf", "N=4 L=4\nI=0\nI=1\nI=2\nI=3\nJ=0 S=0 E=1\nJ=1 S=1 E=2\nJ=2 S=2 E=1\nJ=3 S=2 E=3\n");
        Assert.Contains("cycle", Assert.Throws<InputException>(() => Lattice.Load(path)).Message);
    }
}
