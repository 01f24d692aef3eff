using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Numbers the pairs of classes of a one-versus-one classifier, each of which has an SVM. The class with the lower number is the
/// SVM's positive class, and the order is (0, 1), (0, 2), (1, 2), (0, 3) and so on.
/// </summary>
internal static class OneVsOnePairs
{
    /// <summary>The limit on classes, at which there are already about a hundred thousand SVMs.</summary>
    public const int MaxClasses = 450;

    public static int CountFor(int classCount) => IndexOf(0, classCount);

    public static int IndexOf(int positive, int negative) => ScatterAccumulator.PackedIndex(negative - 1, positive);

    /// <summary>Lists all pairs in the order of their indices.</summary>
    public static (int Positive, int Negative)[] All(int classCount) =>
    [
        .. from negative in Enumerable.Range(0, classCount)
           from positive in Enumerable.Range(0, negative)
           select (positive, negative),
    ];
}
