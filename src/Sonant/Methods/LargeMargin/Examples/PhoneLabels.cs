using Sonant.Hmm;

namespace Sonant.LargeMargin;

/// <summary>
/// Converts between phone ids and labels. Labels number the phones that margin training tells apart, which are all but the filler
/// (the phone for unknown speech). With S states or bins in a phone, label L has the S classes from L × S onwards.
/// </summary>
internal static class PhoneLabels
{
    /// <summary>The label of silence.</summary>
    public const int Silence = 0;

    /// <summary>The number of labels, silence included.</summary>
    public static int CountOf(PhoneSet phones) => phones.Count - 1;

    /// <summary>The label of a phone. The filler has none of its own, and maps to <see cref="Silence"/>.</summary>
    public static int LabelOf(int phone) => phone == PhoneSet.Silence ? Silence : phone - 1;

    /// <summary>The phone id of a label.</summary>
    public static int PhoneOf(int label) => label == Silence ? PhoneSet.Silence : label + 1;
}
