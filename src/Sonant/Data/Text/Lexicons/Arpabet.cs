namespace Sonant.Text;

/// <summary>The phone set of CMUdict and TIMIT, in either letter case.</summary>
internal static class Arpabet
{
    private static readonly HashSet<string> Vowels = ParsePhoneSet("AA AE AH AO AW AX AXR AY EH ER EY IH IX IY OW OY UH UW UX");
    private static readonly HashSet<string> Consonants =
        ParsePhoneSet("B CH D DH DX EL EM EN F G HH JH K L M N NG P Q R S SH T TH V W Y Z ZH");

    /// <summary>True when a lexicon's phones are ARPAbet and their digits are stress. A few may be fillers or slips.</summary>
    public static bool HasStressDigits(IReadOnlyList<(string Phone, int Uses)> phones)
    {
        double Uses(Func<string, bool> test) => phones.Where(each => test(each.Phone)).Sum(each => (double)each.Uses);

        // Mandarin lexicons put the tones 1 to 5 on ARPAbet vowels, so the letters alone do not settle it.
        return Uses(phone => Consonants.Contains(phone) || Vowels.Contains(WithoutStress(phone))) >= 0.5 * Uses(_ => true)
            && Uses(IsStressedVowel) >= 0.8 * Uses(phone => char.IsAsciiDigit(phone[^1]));
    }

    public static bool ContainsAll(IEnumerable<string> phones) =>
        phones.All(phone => Consonants.Contains(phone) || Vowels.Contains(WithoutStress(phone)));

    public static string WithoutStress(string phone) => IsStressedVowel(phone) ? phone[..^1] : phone;

    private static bool IsStressedVowel(string phone) => phone[^1] is '0' or '1' or '2' && Vowels.Contains(phone[..^1]);

    private static HashSet<string> ParsePhoneSet(string phones) => new(phones.Split(' '), StringComparer.OrdinalIgnoreCase);
}
