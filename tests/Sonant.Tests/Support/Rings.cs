using System.Globalization;

namespace Sonant.Tests.Support;

/// <summary>Points on three rings in turn, which no line can tell apart.</summary>
internal static class Rings
{
    /// <summary>The format takes the label and the two coordinates.</summary>
    public static string Text(int count, int seed, string format, double spread = 0.12)
    {
        var random = new Random(seed);
        return string.Concat(Enumerable.Range(0, count).Select(i =>
        {
            (double radius, (double sine, double cosine)) =
                (1 + (i % 3) + (spread * random.Normal()), double.SinCosPi(2 * random.NextDouble()));
            return string.Format(CultureInfo.InvariantCulture, format, $"ring{i % 3}", radius * cosine, radius * sine) + "\n";
        }));
    }
}
