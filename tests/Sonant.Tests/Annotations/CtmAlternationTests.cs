using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Tests.Annotations;

public sealed class CtmAlternationTests
{
    internal const string Text = """
        call A * * <ALT_BEGIN>
        call A 0.5 0.1 it 0.9
        call A 0.6 0.1 is 0.9
        call A * * <ALT>
        call A * * <ALT_BEGIN>
        call A 0.5 0.2 its
        call A * * <ALT>
        call A 0.5 0.2 it's
        call A * * <ALT_END>
        call A 0.7 0.1 so
        call A * * <ALT_END>
        call A * * <alt_begin>
        call A * * @
        call A * * <alt>
        call A 0.8 0.1 um
        call A * * <alt_end>
        call A 1.0 0.5 late
        """;

    [Theory]
    [InlineData("a.ctm")]
    [InlineData("a.txt")]
    public void TheFirstReadingIsTaken(string name)
    {
        Annotation call = Assert.Single(Read(Text, name));

        Assert.Equal(
            [("it", 0.5, 0.6), ("is", 0.6, 0.7), ("late", 1.0, 1.5)],
            call.Tiers[0].Intervals.Select(word => (word.Label, word.Start, word.End)));
    }

    [Theory]
    [InlineData("call A * * <alt_end>", 12, "no <ALT_END>")]
    [InlineData("call A * * <alt_begin>\ncall A * * @", 13, "no <ALT_BEGIN>")]
    public void AMarkerWithoutItsPartnerNamesItsLine(string removed, int line, string cause)
    {
        Problem problem = Assert.Throws<InputException>(() => Read(Text.Replace(removed, ""), "a.ctm")).Problem;

        Assert.Equal(line, problem.Line);
        Assert.Contains(cause, problem.Cause);
    }

    private static IReadOnlyList<Annotation> Read(string text, string name)
    {
        using var reader = new StringReader(text);
        return AnnotationFile.LoadText(reader, name);
    }
}
