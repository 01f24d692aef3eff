namespace Sonant.Svm;

/// <summary>
/// Implicit state tying (Bolaños 2008, section 5.1). Two classes of different phones are tied if the SVM between them is
/// inaccurate. Each then counts as a state of the other's phone too, so its SVMs against all that phone's classes are left out of
/// the coupling. With three classes in a phone, one tie removes five SVMs.
/// </summary>
internal static class ImplicitTying
{
    /// <summary>Returns whether the SVM of each of the <see cref="OneVsOnePairs"/> remains after tying.</summary>
    /// <param name="svms">The SVMs of the pairs, which others may follow.</param>
    /// <param name="phoneOfClass">The phone that each class is a state of.</param>
    /// <param name="minAccuracy">The thesis's ν: the lowest cross-validated accuracy at which two classes are not tied.</param>
    public static bool[] KeptPairs(BinarySvm[] svms, int[] phoneOfClass, float minAccuracy)
    {
        (int Positive, int Negative)[] pairs = OneVsOnePairs.All(phoneOfClass.Length);
        HashSet<(int Class, int OtherPhone)> ties = [];
        foreach ((int pair, (int positive, int negative)) in pairs.Index())
        {
            if (phoneOfClass[positive] != phoneOfClass[negative] && svms[pair].ValidationAccuracy < minAccuracy)
            {
                ties.Add((positive, phoneOfClass[negative]));
                ties.Add((negative, phoneOfClass[positive]));
            }
        }

        bool IsTiedToPhoneOf(int classIndex, int other) => ties.Contains((classIndex, phoneOfClass[other]));
        return Array.ConvertAll(
            pairs, pair => !IsTiedToPhoneOf(pair.Positive, pair.Negative) && !IsTiedToPhoneOf(pair.Negative, pair.Positive));
    }
}
