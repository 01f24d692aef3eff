using Sonant.Hmm;

namespace Sonant.LargeMargin;

/// <summary>
/// Numbers the phones among which a margin is trained: all but the filler. With S states or bins in a phone, a label's classes
/// are label × S onwards.
/// </summary>
internal static class PhoneLabels
{
    public const int Silence = 0;

    public static int CountOf(PhoneSet phones) => phones.Count - 1;

    /// <summary>Where the filler must have a label, it has that of silence.</summary>
    public static int LabelOf(int phone) => phone == PhoneSet.Silence ? Silence : phone - 1;

    public static int PhoneOf(int label) => label == Silence ? PhoneSet.Silence : label + 1;
}
