using System.Text;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Tests.Annotations;

public sealed class AnnotationFormatTableTests : IDisposable
{
    // A signature line, and then "id|label|label..." for each utterance.
    private static readonly AnnotationFormatRow Toy = new("toy")
    {
        Extensions = [".toy"],
        HoldsOneTier = true,
        Matches = (source, _) => source.FirstLine == "TOY",
        Reader = source => [.. source.Lines.Skip(1).Select(line => line.Text.Split('|')).Select(ToyAnnotation)],
        Writer = (writer, annotations) => writer.Write("TOY\n" + string.Concat(annotations.Select(ToyLine))),
    };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ANewRowIsFoundSavedDetectedAndLoaded()
    {
        AnnotationFormatTable table = AnnotationFormatTable.Default.With(Toy);
        string path = scratch.PathOf("greeting.TOY");

        Assert.Empty(table.FindWritableByExtension(path)!.Save(path, [Samples.Greeting], Tier.Phones));
        Annotation loaded = Assert.Single(table.Load(path, problem => Assert.Fail(problem.ToString())));

        Assert.Equal("TOY\nhello|h|aɪ\n", File.ReadAllText(path));
        Assert.Equal(("hello", "h aɪ"), (loaded.Id, loaded.Tiers[0].Text));
        Assert.Same(Toy, table.Detect(AnnotationSource.FromFile(path)));
        Assert.Same(Toy, table.FindByName("Toy"));
        Assert.Null(AnnotationFormatTable.Default.FindByName("toy"));
        Assert.Equal("text", AnnotationFormatTable.Default.Detect(AnnotationSource.FromFile(path)).Name);
    }

    [Fact]
    public void EachPublicFormatHasARowThatDetectsItsOwnOutput()
    {
        AnnotationFormatTable table = AnnotationFormatTable.Default;
        foreach (AnnotationFormat format in Enum.GetValues<AnnotationFormat>())
        {
            AnnotationFormatRow row = table.RowOf(format);
            var written = new StringReader(Samples.Written(format, Samples.Greeting));

            Assert.Equal(format.ToString().ToLowerInvariant(), row.Name);
            Assert.Same(row, table.Detect(AnnotationSource.FromReader(written, "unnamed")));
            Assert.Same(row, table.FindWritableByExtension("a" + row.Extensions[0].ToUpperInvariant()));
            Assert.Equal(format is AnnotationFormat.TextGrid or AnnotationFormat.Eaf, row.WritesFilePerRecording);
        }

        Assert.Null(table.FindWritableByExtension("a.trn"));
    }

    [Fact]
    public void TextFromAReaderIsReadAsAFileOfThatNameIs()
    {
        string decomposed = "\uFEFF" + Samples.Written(AnnotationFormat.TextGrid, Samples.Of("x", "cafe\u0301"));
        using var reader = new StringReader(decomposed.ReplaceLineEndings("\r\n"));

        Annotation loaded = Assert.Single(AnnotationFile.LoadText(reader, "upload.TextGrid"));

        Assert.Equal(("upload", "cafe\u0301".Normalize(NormalizationForm.FormC)), (loaded.Id, loaded.Tiers[0].Text));
    }

    [Fact]
    public void AFaultInTextFromAReaderHasItsNameAndLine()
    {
        using var reader = new StringReader("a 1 0.0 0.5 x\n\na 1 0.5\n");

        Problem problem = Assert.Throws<InputException>(() => AnnotationFile.LoadText(reader, "upload")).Problem;

        Assert.Equal(("upload", 3), (problem.Source, problem.Line));
    }

    private static Annotation ToyAnnotation(string[] fields) => Samples.Of(fields[0], fields[1..]);

    private static string ToyLine(Annotation annotation) => $"{annotation.Id}|{annotation.Tiers[0].Text.Replace(' ', '|')}\n";
}
