using System.Text;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Tests.Annotations;

/// <summary>One TextGrid as many programs save it. Each form is read alone and in a folder.</summary>
public sealed class TextGridVariantTests : IDisposable
{
    internal const string Short = "File type = \"ooTextFile\"\nObject class = \"TextGrid\"\n\n0\n2\n<exists>\n2\n"
        + "\"TextTier\"\n\"tones\"\n0\n2\n1\n0.7\n\"H*\"\n"
        + "\"IntervalTier\"\n\"words\"\n0\n2\n3\n0\n0.5\n\"café\"\n0.5\n1.25\n\"say \"\"hi\"\"\nnow\"\n1.25\n2\n\"\"\n";

    // The filler between two annotations that overlap runs backwards.
    private const string Elan = """"
        File type = "ooTextFile"
        Object class = "TextGrid"

        xmin = 0.0
        xmax = 2.0
        tiers? <exists>
        size = 2
        item []:
            item[1]:
                class = "IntervalTier"
                name = "notes"
                xmin = 0.0
                xmax = 2.0
                intervals: size = 0
            item[2]:
                class = "IntervalTier"
                name = "words"
                xmin = 0.0
                xmax = 2.0
                intervals: size = 3
                intervals [1]
                    xmin = 0.0
                    xmax = 0.501
                    text = "café "
                intervals [2]
                    xmin = 0.501
                    xmax = 0.5
                    text = ""
                intervals [3]
                    xmin = 0.5
                    xmax = 1.25
                    text = "say ""hi""
        now"
        """";

    private static readonly Interval[] Words = [new(0, 0.5, "café"), new(0.5, 1.25, "say \"hi\"\nnow")];
    private static readonly string Long =
        Samples.Written(AnnotationFormat.TextGrid, new Annotation("a", 2, [new("words", Words)]));

    private static readonly Dictionary<string, byte[]> Forms = new(
        Saving.Forms.SelectMany(form => new KeyValuePair<string, byte[]>[]
        {
            new($"long, {form.Key}", form.Value(Long)), new($"short, {form.Key}", form.Value(Short)),
        }))
    {
        ["ELAN"] = Encoding.UTF8.GetBytes(Elan),
        ["an old short header"] = Changed(Short, "\"\nObject class = ", " short\"\n"),
        ["-0"] = Changed(Short, "\n0\n", "\n-0\n"),
        ["exponents"] = Changed(Long, "= 0.5", "= 5E-01"),
        ["no spaces"] = Changed(Long, " = ", "="),
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => [.. Forms.Keys];

    public static TheoryData<byte[], string> Refused => new()
    {
        { [.. "ooBinaryFile\bTextGrid"u8, .. new byte[8], 0x40, .. new byte[7], 1], "binary TextGrid is damaged or cut short" },
        { [.. "\"Praat chronological TextGrid text file\"\n0 2   ! Time domain.\n"u8], "ends where the number of tiers" },
        { Changed(Short, "0.5\n1.25", "0.5\n0.25"), "before its start" },
    };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryFormGivesTheSameIntervals(string name)
    {
        string path = scratch.Write("a.TEXTGRID", Forms[name]);

        Assert.All([path, scratch.Root], input =>
        {
            Annotation read = Assert.Single(AnnotationFile.Load(input));
            Tier tier = Assert.Single(read.Tiers, candidate => candidate.Intervals.Count > 0);
            Assert.Equal(("a", 2, "words"), (read.Id, read.Duration, tier.Name));
            Assert.Equal(name == "ELAN" ? [Words[0] with { End = 0.501 }, Words[1]] : Words, tier.Intervals);
            Assert.False(double.IsNegative(tier.Intervals[0].Start));
        });
    }

    [Theory]
    [MemberData(nameof(Refused))]
    public void WhatCannotBeReadSaysWhatToDo(byte[] file, string message)
    {
        foreach (string input in new[] { scratch.Write("a.TextGrid", file), scratch.Root })
        {
            Assert.Matches($@"a\.TextGrid.*{message}", Assert.Throws<InputException>(() => AnnotationFile.Load(input)).Message);
        }
    }

    private static byte[] Changed(string text, string from, string to)
    {
        Assert.Contains(from, text);
        return Encoding.UTF8.GetBytes(text.Replace(from, to, StringComparison.Ordinal));
    }
}
