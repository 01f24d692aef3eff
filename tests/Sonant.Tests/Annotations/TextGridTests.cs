using System.Globalization;
using Sonant.Annotations;
using Sonant.IO;
using static Sonant.Tests.Annotations.Samples;

namespace Sonant.Tests.Annotations;

public sealed class TextGridTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Folder => Path.Combine(scratch.Root, "out");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void PraatSeesTheSameLabelsAndTimes()
    {
        string path = scratch.Write("a.TextGrid", Written(AnnotationFormat.TextGrid, Of("a", AwkwardLabels)));

        Assert.Equal(Of("a", AwkwardLabels).Tiers[0].Intervals, AsPraatSees(path));
    }

    [Fact]
    public void GapsAreFilledAndNoIntervalIsEmpty()
    {
        Annotation ragged = Timed("a", 1, (0.0000625, 0.1 + 0.2, "a"), (0.3, 0.3, "none"), (0.3, 0.6, "b"), (0.5, 0.7, "c"));
        string path = scratch.Write("a.TextGrid", Written(AnnotationFormat.TextGrid, ragged));
        string empty = scratch.Write("b.TextGrid", Written(AnnotationFormat.TextGrid, new Annotation("b", 0, [])));

        Assert.Equal(
            [new(0, 0.0000625, ""), new(0.0000625, 0.3, "a"), new(0.3, 0.6, "b"), new(0.6, 0.7, "c"), new(0.7, 1, "")],
            AsPraatSees(path));
        Assert.Equal([new(0, 0.001, "")], AsPraatSees(empty));
    }

    [Theory]
    [InlineData("Save as text file")]
    [InlineData("Save as short text file")]
    public void WhatPraatSavesIsReadAndThenKept(string command)
    {
        Annotation annotation = Of("a", AwkwardLabels);
        Save(annotation);
        string path = Path.Combine(Folder, "a.TextGrid");
        Praat(
            $"Read from file: \"{path}\"", "Insert point tier: 1, \"tones\"", "Insert point: 1, 0.2, \"H*\"",
            $"{command}: \"{path}\"");
        byte[] edited = File.ReadAllBytes(path);

        Assert.Equal(annotation.Tiers[0].Intervals, Assert.Single(AnnotationFile.Load(path)[0].Tiers).Intervals);
        Assert.True(Assert.Single(Save(annotation)).IsWarning);
        Assert.Equal(edited, File.ReadAllBytes(path));
    }

    [Fact]
    public void OurOwnFileIsReplaced()
    {
        Save(Of("a", "old"));

        Assert.Empty(Save(Of("a", "new")));
        Assert.Equal(["a.TextGrid"], Files());
        Assert.Equal("new", TextOf("a.TextGrid"));
    }

    [Fact]
    public void EveryEditedFileIsKept()
    {
        foreach (string name in new[] { "a.TextGrid", "a.sonant.TextGrid" })
        {
            Save(Of("a", "cat"));
            string path = Path.Combine(Folder, name);
            File.WriteAllText(path, File.ReadAllText(path).Replace("cat", "cut", StringComparison.Ordinal));
        }

        Save(Of("a", "old"));
        Problem warning = Assert.Single(Save(Of("a", "new")));

        Assert.True(warning.IsWarning);
        Assert.Contains("a.sonant-2.TextGrid", warning.Cause);
        Assert.Equal(["a.TextGrid", "a.sonant-2.TextGrid", "a.sonant.TextGrid"], Files());
        Assert.Equal(["cut", "new", "cut"], Files().Select(TextOf));
        Assert.Equal(("a", "cut"), AnnotationFile.Load(Folder).Select(grid => (grid.Id, grid.Tiers[0].Text)).Single());
    }

    [Fact]
    public void NothingLandsOutsideTheFolder()
    {
        Assert.Empty(Save(Greeting, Of("../up"), Of("/root/x"), Of("a/../../b"), Of(""), Of("nul\0l"), Of("v1.2")));

        Assert.Equal(
            ["_", "_/up", "a/_/_/b", "anna/hello", "nul_l", "root/x", "v1.2"],
            Files().Select(file => file[..^".TextGrid".Length]));
    }

    [Fact]
    public void NamesakesGetFilesOfTheirOwn()
    {
        IReadOnlyList<Problem> problems = Save(Of("a", "1"), Of("A", "2"), Of("b", "3") with { RelativePath = "a" });

        Assert.Equal([true, true], problems.Select(problem => problem.IsWarning));
        Assert.Equal(["A~2.TextGrid", "a.TextGrid", "a~3.TextGrid"], Files());
        Assert.Equal(["2", "1", "3"], Files().Select(TextOf));
    }

    [Fact]
    public void AnUnwritableFileDoesNotStopTheRest()
    {
        scratch.Write("out/anna", "a file where a folder is needed");

        IReadOnlyList<Problem> problems = Save(Greeting, Of(new string('x', 300)), Of("b", "fine"));

        Assert.Equal([false, false], problems.Select(problem => problem.IsWarning));
        Assert.Equal("fine", TextOf("b.TextGrid"));
    }

    [Fact]
    public void APathWithTheExtensionIsAFileForOneAnnotation()
    {
        AnnotationFile.Save(Path.Combine(Folder, "one.textgrid"), [Greeting], AnnotationFormat.TextGrid);
        AnnotationFile.Save(Path.Combine(Folder, "two.TextGrid"), [Of("a"), Of("b")], AnnotationFormat.TextGrid);

        Assert.Equal(["one.textgrid", "two.TextGrid/a.TextGrid", "two.TextGrid/b.TextGrid"], Files());
        Assert.Throws<InputException>(() =>
            AnnotationFile.Save(Path.Combine(Folder, "one.textgrid"), [Of("a"), Of("b")], AnnotationFormat.TextGrid));
        Assert.Throws<ArgumentException>(() => Written(AnnotationFormat.TextGrid, Of("a"), Of("b")));
    }

    [Fact]
    public void AFolderNamesNamesakesByTheirPlaceAndCanSkipABadFile()
    {
        Save(Of("anna/one"), Of("ben/one"), Of("ben/two"));
        string bad = scratch.Write("out/bad.TextGrid", "not a grid");
        scratch.Write("out/ben/._two.TextGrid", [0, 5, 22, 7]);
        var skipped = new List<Problem>();

        Assert.Equal(["anna/one", "ben/one", "two"], AnnotationFile.Load(Folder, skipped.Add).Select(grid => grid.Id));
        Assert.Equal(bad, Assert.Single(skipped).Source);
        Assert.Throws<InputException>(() => AnnotationFile.Load(Folder));
    }

    private IReadOnlyList<Problem> Save(params Annotation[] annotations) =>
        AnnotationFile.Save(Folder, annotations, AnnotationFormat.TextGrid);

    private string TextOf(string file) => AnnotationFile.Load(Path.Combine(Folder, file))[0].Tiers[0].Text;

    private IEnumerable<string> Files() => Directory.EnumerateFiles(scratch.Root, "*", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(Folder, path).Replace('\\', '/')).Order(StringComparer.Ordinal);

    private void Praat(params string[] script) =>
        Outcome.OfTool("praat", "--no-pref-files", "--run", scratch.Write("script.praat", string.Join('\n', script) + "\n"));

    private Interval[] AsPraatSees(string path)
    {
        string listing = scratch.PathOf("listing.txt");
        Praat(
            $"Read from file: \"{path}\"", "count = Get number of intervals: 1", "all$ = \"\"", "for i to count",
            "start = Get start time of interval: 1, i", "stop = Get end time of interval: 1, i",
            "label$ = Get label of interval: 1, i", "all$ += string$(start) + \"|\" + string$(stop) + \"|\" + label$ + \"~\"",
            "endfor", $"writeFile: \"{listing}\", all$");
        string[] rows = File.ReadAllText(listing).ReplaceLineEndings("\n").Split('~')[..^1];
        return
        [
            .. rows.Select(row => row.Split('|')).Select(row => new Interval(
                double.Parse(row[0], CultureInfo.InvariantCulture), double.Parse(row[1], CultureInfo.InvariantCulture), row[2])),
        ];
    }
}
