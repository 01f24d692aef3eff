namespace Sonant.Text;

/// <summary>
/// Recognises ARPAbet, the phone set of CMUdict and TIMIT, in either letter case, and removes its stress digits.
/// </summary>
internal static class Arpabet
{
    // Fractions of phone occurrences. Neither is 1, because a lexicon may also hold fillers and typing errors.
    private const double MinArpabetFraction = 0.5;
    private const double MinStressDigitFraction = 0.8;

    private static readonly HashSet<string> Vowels = ParsePhoneSet("AA AE AH AO AW AX AXR AY EH ER EY IH IX IY OW OY UH UW UX");
    private static readonly HashSet<string> Consonants =
        ParsePhoneSet("B CH D DH DX EL EM EN F G HH JH K L M N NG P Q R S SH T TH V W Y Z ZH");

    /// <summary>True when a lexicon's phones are mostly ARPAbet and their final digits mostly mark stress.</summary>
    /// <param name="phones">The lexicon's phones, each with its number of occurrences.</param>
    public static bool HasStressDigits(IReadOnlyList<(string Phone, int Uses)> phones)
    {
        double Occurrences(Func<string, bool> test) => phones.Where(entry => test(entry.Phone)).Sum(entry => (double)entry.Uses);

        bool isArpabet = Occurrences(Contains) >= MinArpabetFraction * Occurrences(_ => true);

        // Mandarin lexicons put the tones 1 to 5 on ARPAbet vowels, so the letters alone do not settle the question.
        bool digitsAreStress = Occurrences(IsStressedVowel) >= MinStressDigitFraction * Occurrences(EndsInDigit);
        return isArpabet && digitsAreStress;
    }

    /// <summary>True when every phone is ARPAbet, with or without a stress digit.</summary>
    public static bool ContainsAll(IEnumerable<string> phones) => phones.All(Contains);

    /// <summary>Turns <c>AH0</c> into <c>AH</c>. A phone that is not a vowel with a stress digit is returned unchanged.</summary>
    public static string WithoutStress(string phone) => IsStressedVowel(phone) ? phone[..^1] : phone;

    private static bool Contains(string phone) => Consonants.Contains(phone) || Vowels.Contains(WithoutStress(phone));

    private static bool EndsInDigit(string phone) => char.IsAsciiDigit(phone[^1]);

    private static bool IsStressedVowel(string phone) => phone[^1] is '0' or '1' or '2' && Vowels.Contains(phone[..^1]);

    private static HashSet<string> ParsePhoneSet(string phones) => new(phones.Split(' '), StringComparer.OrdinalIgnoreCase);
}
