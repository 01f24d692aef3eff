namespace Sonant.Hmm;

/// <summary>
/// Encodes the left or right context of a phone as an integer, called a neighbour: twice the adjacent phone, plus one if a word
/// boundary lies between the two. The context tree can thus ask about word position as well as about the phone.
/// </summary>
internal static class Neighbour
{
    /// <summary>The neighbour at a pause and at either end of the utterance: silence, across a word boundary.</summary>
    public const int Pause = (2 * PhoneSet.Silence) + 1;

    public static int Of(int phone, bool inOtherWord) => (2 * phone) + (inOtherWord ? 1 : 0);

    /// <summary>The number of distinct neighbours that a phone set has.</summary>
    public static int CountFor(int phoneCount) => 2 * phoneCount;

    public static int PhoneOf(int neighbour) => neighbour / 2;

    public static bool IsInOtherWord(int neighbour) => neighbour % 2 == 1;
}
