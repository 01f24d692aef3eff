using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>Numbers the machines of one class against another. The class with the lower number is the positive one.</summary>
internal static class OneVsOnePairs
{
    /// <summary>With more classes the machines would number over a hundred thousand.</summary>
    public const int MaxClasses = 450;

    public static int CountFor(int classCount) => IndexOf(0, classCount);

    public static int IndexOf(int positive, int negative) => ScatterAccumulator.PackedIndex(negative - 1, positive);

    /// <summary>In the order of their numbers.</summary>
    public static (int Positive, int Negative)[] All(int classCount) =>
        [.. Enumerable.Range(0, classCount).SelectMany(negative => Enumerable.Range(0, negative), (other, one) => (one, other))];
}
