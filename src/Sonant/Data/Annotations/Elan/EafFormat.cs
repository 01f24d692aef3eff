namespace Sonant.Annotations;

/// <summary>ELAN's documents as a row of <see cref="AnnotationFormatTable"/>.</summary>
internal static class EafFormat
{
    public static AnnotationFormatRow Row { get; } = new("eaf")
    {
        Matches = (source, _) => TextGridReader.IsElanDocument(source.Head),
        Refusal = TextGridReader.ElanRefusal,
    };
}
