using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>Numbers the machines of one class against another. The class with the lower number is the positive one.</summary>
internal static class Pairs
{
    /// <summary>With more classes the machines would number over a hundred thousand.</summary>
    public const int MostClasses = 450;

    public static int CountFor(int classes) => IndexOf(0, classes);

    public static int IndexOf(int positive, int negative) => Scatter.IndexOf(negative - 1, positive);

    /// <summary>In the order of their numbers.</summary>
    public static (int Positive, int Negative)[] Of(int classes) =>
        [.. Enumerable.Range(0, classes).SelectMany(negative => Enumerable.Range(0, negative), (other, one) => (one, other))];
}
