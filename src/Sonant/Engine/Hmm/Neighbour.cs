namespace Sonant.Hmm;

/// <summary>Numbers the contexts that a phone can have on one side: each phone, in the same word or in the next.</summary>
internal static class Neighbour
{
    /// <summary>At a pause, and at either end of the utterance.</summary>
    public const int Pause = (2 * PhoneSet.Silence) + 1;

    public static int Of(int phone, bool inOtherWord) => (2 * phone) + (inOtherWord ? 1 : 0);

    public static int CountFor(int phoneCount) => 2 * phoneCount;

    public static int PhoneOf(int neighbour) => neighbour / 2;

    public static bool IsInOtherWord(int neighbour) => neighbour % 2 == 1;
}
