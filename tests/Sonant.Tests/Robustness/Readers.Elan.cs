using Sonant.Tests.Annotations;

namespace Sonant.Tests.Robustness;

internal static partial class Readers
{
    [ReaderRows]
    public static OrderedDictionary<string, Reader> Elan => new()
    {
        ["EAF"] = Text("a.eaf", EafSamples.Interview, Uses.OfAnnotations),
    };
}
