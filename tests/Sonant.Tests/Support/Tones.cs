using Sonant.Annotations;

namespace Sonant.Tests.Support;

/// <summary>Recordings of pure tones, whose pitch tells which stretch is drawn or played.</summary>
internal static class Tones
{
    /// <summary>Each tone lasts half a second.</summary>
    public static float[] Of(params int[] hertz) =>
    [
        .. hertz.SelectMany(_ => Enumerable.Range(0, ToySpeech.Rate / 2), (tone, i) =>
            0.3f * (float)double.SinPi((2.0 * tone * i / ToySpeech.Rate) + 0.1)),
    ];

    /// <summary>A tier with a label for each tone.</summary>
    public static Tier Tier(string name, params string[] labels) =>
        new(name, [.. labels.Select((label, i) => new Interval(0.5 * i, 0.5 * (i + 1), label))]);

    /// <summary>Writes a recording into the folder <c>corpus</c>, and returns that folder.</summary>
    public static string WriteTones(this Scratch scratch, string name, params int[] hertz)
    {
        ToySpeech.Save(scratch.PathOf($"corpus/{name}.wav"), Of(hertz));
        return scratch.PathOf("corpus");
    }

    public static string WriteJson(this Scratch scratch, string name, params Annotation[] annotations)
    {
        AnnotationFile.Save(scratch.PathOf(name), annotations, AnnotationFormat.Json);
        return scratch.PathOf(name);
    }
}
