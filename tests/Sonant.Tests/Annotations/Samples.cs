using Sonant.Annotations;

namespace Sonant.Tests.Annotations;

/// <summary>Annotations for the tests of formats and measures.</summary>
internal static class Samples
{
    public static Annotation Greeting { get; } = new("hello", 1.5,
    [
        new Tier(Tier.Words, [new Interval(0.1, 0.1 + 0.2, "hi") { Confidence = 0.875 }, new Interval(0.5000625, 1.2, "there")]),
        new Tier(Tier.Phones, [new Interval(0.1, 0.2, "h"), new Interval(0.2, 0.3, "aɪ")]),
    ])
    { Speaker = "anna", RelativePath = "anna/hello" };

    public static string[] AwkwardLabels { get; } =
    [
        "ʃɛ̃ː", "say \"hi\"", "\"", "\"\"x", "two\nlines", "a\tb", "a, b; c", "! no comment", "item [2]:",
        "xmin = 3", "12", "<unk>", "=1+1", "'=1", "@", "'tis", "back\\slash", "𞤀𞤣", "你好",
    ];

    /// <summary>A word tier of half-second intervals.</summary>
    public static Annotation Of(string id, params string[] labels) => new(
        id,
        labels.Length / 2.0,
        [new Tier(Tier.Words, [.. labels.Select((label, i) => new Interval(i / 2.0, (i + 1) / 2.0, label))])]);

    public static Annotation Timed(string id, double duration, params (double Start, double End, string Label)[] intervals)
    {
        Interval[] phones = [.. intervals.Select(phone => new Interval(phone.Start, phone.End, phone.Label))];
        return new Annotation(id, duration, [new Tier(Tier.Phones, phones)]);
    }

    public static string Written(AnnotationFormat format, params Annotation[] annotations)
    {
        using var writer = new StringWriter();
        AnnotationFile.Write(writer, annotations, format);
        return writer.ToString();
    }
}
