namespace Sonant.Text;

/// <summary>Converts between Hangul syllables and their letters, the conjoining jamo, by Unicode's arithmetic.</summary>
internal static class Hangul
{
    private const int FirstSyllable = 0xAC00, FirstInitial = 0x1100, FirstVowel = 0x1161;

    // Final 0 stands for no final consonant, so the first real one follows this code point.
    private const int NoFinal = 0x11A7;
    private const int InitialCount = 19, VowelCount = 21, FinalCount = 28;

    public static bool IsSyllable(char character) =>
        character - FirstSyllable is >= 0 and < InitialCount * VowelCount * FinalCount;

    /// <summary>Returns a syllable's initial consonant, its vowel, and its final consonant if it has one.</summary>
    public static string[] JamoOf(char syllable)
    {
        (int openSyllable, int final) = Math.DivRem(syllable - FirstSyllable, FinalCount);
        (int initial, int vowel) = Math.DivRem(openSyllable, VowelCount);
        string[] jamo = [char.ConvertFromUtf32(FirstInitial + initial), char.ConvertFromUtf32(FirstVowel + vowel)];
        return final == 0 ? jamo : [.. jamo, char.ConvertFromUtf32(NoFinal + final)];
    }

    /// <summary>Joins an initial to a vowel, or an open syllable to a final. Returns null for any other pair.</summary>
    public static char? Compose(char first, char second)
    {
        if (first - FirstInitial is >= 0 and < InitialCount && second - FirstVowel is >= 0 and < VowelCount)
        {
            int openSyllable = ((first - FirstInitial) * VowelCount) + (second - FirstVowel);
            return (char)(FirstSyllable + (openSyllable * FinalCount));
        }

        bool isOpenSyllable = IsSyllable(first) && (first - FirstSyllable) % FinalCount == 0;
        return isOpenSyllable && second - NoFinal is > 0 and < FinalCount ? (char)(first + second - NoFinal) : null;
    }
}
