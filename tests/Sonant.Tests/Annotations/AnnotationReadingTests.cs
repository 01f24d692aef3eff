using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Tests.Annotations;

public sealed class AnnotationReadingTests : IDisposable
{
    private const string Header = "utterance\tspeaker\ttier\tstart\tend\tlabel\tconfidence\n";
    private const string Grid = "File type = \"ooTextFile\"\nObject class = \"TextGrid\"\n\n0\n2\n<exists>\n";
    private const string OneTier = Grid + "1\n\"IntervalTier\"\n\"words\"\n0\n2\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("a one two\r\n\r\nb\r\n", "a: one two | b: ")]
    [InlineData("a 1 2 3 4\nb 5 6 7 8 9\n", "a: 1 2 3 4 | b: 5 6 7 8 9")]
    [InlineData("a yes (laughs)\nb read(2)\nc no\n", "a: yes (laughs) | b: read(2) | c: no")]
    [InlineData(";; note\none two (a)\n(b)\n[noise] three (c -1234)\n", "a: one two | b:  | c: [noise] three")]
    [InlineData("{breath} one (a)\n", "a: {breath} one")]
    [InlineData(";; note\nb 1 1 1 two 0.5 lex x\na 1 0 1e-1 x NA\nb 1 0 1 one -7.2\n", "b: one@0-1 two@1-2 | a: x@0-0.1")]
    [InlineData("call A 0.0 1 yes\ncall B 0.5 1 no\n", "call-A: yes@0-1 | call-B: no@0.5-1.5")]
    [InlineData("Label,End,Start,Utterance\n\"a,b\",2,1,u\n,,,\nc,1,0,u\n", "u: c@0-1 a,b@1-2")]
    [InlineData(Header + "a\t\t\t0\t1\tx\n" + Header + "b\t\t\t0\t1\ty\t\n", "a: x@0-1 | b: y@0-1")]
    [InlineData("Session 4\n\n# checked\n" + Header + "a\t\t\t0\t1\tx\t\n", "a: x@0-1")]
    [InlineData(OneTier + "2 ! two \"of them\n-0 5e-1 \" a \"\n.5 2 \" \"", "file: a@0-0.5")]
    [InlineData(Grid + "2\n\"TextTier\" \"tones\" 0 2 1 0.5 \"H*\"\n\"IntervalTier\" \"w\" 0 2 1 0 2 \"a\"", "file: a@0-2")]
    [InlineData("\n \n", "")]
    public void TheContentTellsTheFormat(string text, string expected) =>
        Assert.Equal(expected, Describe(AnnotationFile.Load(scratch.Write("file", text))));

    [Fact]
    public void ReadsTheLongFormAsElanSpacesIt()
    {
        string text = "File type = \"ooTextFile\"\r\nObject class = \"TextGrid\"\r\n\r\nxmin = 0.0\r\nxmax = 2.0\r\n"
            + "tiers? <exists>\r\nsize = 1\r\nitem []:\r\n\titem[1]:\r\n\t\tclass = \"IntervalTier\"\r\n\t\tname = \"tx@A\"\r\n"
            + "\t\txmin=0.0\r\n\t\txmax = 2.0\r\n\t\tintervals: size = 1\r\n\t\tintervals [ 1 ]\r\n\t\t\txmin = 0.25\r\n"
            + "\t\t\txmax = 1.0E0\r\n\t\t\ttext = \"ŋa\"\r\n";
        string path = scratch.Write("story.TextGrid", [0xFE, 0xFF, .. System.Text.Encoding.BigEndianUnicode.GetBytes(text)]);

        Annotation read = Assert.Single(AnnotationFile.Load(path));

        Assert.Equal(("story: ŋa@0.25-1", "tx@A", 2), (Describe([read]), read.Tiers[0].Name, read.Duration));
    }

    [Fact]
    public void JsonKeepsEverything()
    {
        Annotation read = AnnotationFile.Load(scratch.Write("a", Samples.Written(AnnotationFormat.Json, Samples.Greeting)))[0];

        Assert.Equal(Samples.Greeting with { Tiers = read.Tiers }, read);
        Assert.Equal(["words", "phones"], read.Tiers.Select(tier => tier.Name));
        Assert.Equal(new Interval(0.1, 0.3, "hi") { Confidence = 0.875 }, read.Tiers[0].Intervals[0]);
    }

    [Theory]
    [InlineData("a x\nb y\na z\n", 3, "'a' is also on line 1")]
    [InlineData("a\e[2J x\na\e[2J y\n", 2, "'a [2J' is also on line 1")]
    [InlineData("x (a)\ny (b)\nz\n", 3, "does not end with an id")]
    [InlineData("{ x / y } (a)\n", 1, "alternatives")]
    [InlineData("a 1 0.0 0.5 x\na 1 0.5 0.5\n", 2, "five fields")]
    [InlineData("a 1 0,0 0,5 x\n", 1, "'0,0' is not a time")]
    [InlineData("a 1 0.0 0.5 x\na 1 NaN 0.5 y\n", 2, "'NaN' is not a time")]
    [InlineData("a 1 0.0 1e300 x\n", 1, "is not a time")]
    [InlineData("a 1 1.0 -0.5 x\n", 1, "before its start")]
    [InlineData("a 1 0.0 0.5 new york\n", 1, "not a confidence")]
    [InlineData("\nutterance\tstart\tlabel\n", 2, "no column 'end'")]
    [InlineData(Header + "a\t\tw\t0\t1\t\"x\ny\"\na\t\tw\t1\n", 4, "4 cells")]
    [InlineData(Header + "a\t\tw\t0\t1\t\"x\t\na\t\tw\t1\t2\ty\t\n", 2, "quoted cell")]
    [InlineData(Header + "\t\tw\t0\t1\tx\t\n", 2, "no utterance")]
    [InlineData("{\n\"utterances\": [\n{\"id\": 3}]}", 3, "$.utterances[0].id")]
    [InlineData("{\"utterances\": [{\"id\": \"a\",\n\"tiers\": [null]}]}", 2, "null")]
    [InlineData("{\"utterances\":[{\"id\":\"a\",\"tiers\":[{\"intervals\":[\n{\"start\":2,\"end\":1,\"label\":\"\"}",
        2, "ends before")]
    [InlineData("{\"version\": 2, \"utterances\": []}", 1, "version 2")]
    [InlineData("{\"segments\": []}", null, "neither Whisper's nor Sonant's")]
    [InlineData(OneTier + "2000000000\n0\n1\n\"a\nb\"", 16, "ends where a time should be")]
    [InlineData(OneTier + "1\n0 1 \"a\"\n1 2 \"b\"", 14, "goes on")]
    [InlineData(OneTier + "1\n0 1\n\"say \"hi\"\"", 14, "do not pair up")]
    [InlineData(OneTier + "1\n0 1\n\"open\n\n", 14, "do not pair up")]
    [InlineData(OneTier + "1\nxmin = zero\nxmax = 1\ntext = \"a\"", 13, "'zero' is not a time")]
    [InlineData("File type = \"ooTextFile\"\nObject class = \"Pitch 1\"\n", 2, "Pitch")]
    public void MalformedInputNamesItsLine(string text, int? line, string cause)
    {
        string path = scratch.Write("file", text);

        Problem problem = Assert.Throws<InputException>(() => AnnotationFile.Load(path)).Problem;

        Assert.Contains(cause, problem.Cause);
        Assert.Equal((path, line), (problem.Source, problem.Line));
    }

    private static string Describe(IEnumerable<Annotation> annotations) => string.Join(" | ", annotations.Select(annotation =>
        $"{annotation.Id}: " + string.Join(' ', Assert.Single(annotation.Tiers).Intervals.Select(interval =>
            interval.End == 0 ? interval.Label : Invariant($"{interval.Label}@{interval.Start}-{interval.End}")))));
}
