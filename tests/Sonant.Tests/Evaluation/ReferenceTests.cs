using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.IO;
using Sonant.Tests.Annotations;

namespace Sonant.Tests.Evaluation;

public sealed class ReferenceTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly List<Problem> problems = [];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ACorpusGivesItsWordsAndNamesWhatHasNone()
    {
        scratch.Write("anna/a.wav", "not decoded");
        scratch.Write("anna/b.wav", "not decoded");
        Assert.Throws<InputException>(Words);
        scratch.Write("anna/a.lab", "\"Well, don't\ngo!\"");

        Assert.Equal("Well don't go", Words());
        Assert.EndsWith("b.wav", Assert.Single(problems).Source);
    }

    [Fact]
    public void OurOwnTextGridsDoNotDisplaceTranscriptsUntilEdited()
    {
        AnnotationFile.Save(scratch.Root, [Samples.Of("a", "cat")], AnnotationFormat.TextGrid);
        Assert.Equal("cat", Words());

        scratch.Write("a.wav", "not decoded");
        scratch.Write("a.lab", "hat");
        Assert.Equal("hat", Words());

        string grid = scratch.PathOf("a.TextGrid");
        File.WriteAllText(grid, File.ReadAllText(grid).Replace("cat", "cut", StringComparison.Ordinal));
        Assert.Equal("cut", Words());
    }

    [Fact]
    public void TimitGivesItsPhonesUnfolded()
    {
        BoundaryScore score = Scoring.Boundaries(
            Reference.Load(Needs.Data("timit/sample"), problems.Add), AnnotationFile.Load(Needs.Data("timit/phones.ctm")));

        Assert.Empty(problems);
        Assert.Equal(("phones", score.Segments, 100), (score.Coverage.Tier, score.Matched, score.Within(0.11)));
    }

    private string Words() => Assert.Single(Assert.Single(Reference.Load(scratch.Root, problems.Add)).Tiers).Text;
}
