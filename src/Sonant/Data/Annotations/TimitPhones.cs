namespace Sonant.Annotations;

/// <summary>
/// The folding of TIMIT's 61 phones to 48 for training and 39 for scoring (Lee and Hon 1989). Labels are accepted in any
/// letter case and returned in lower case. The glottal stop <c>q</c> is deleted. Any other label only changes its case.
/// </summary>
internal static class TimitPhones
{
    /// <summary>The label in the set of 48, or null for <c>q</c>.</summary>
    public static string? To48(string phone) => phone.ToLowerInvariant() switch
    {
        "q" => null,
        "ax-h" => "ax",
        "axr" => "er",
        "em" => "m",
        "eng" => "ng",
        "hv" => "hh",
        "nx" => "n",
        "ux" => "uw",
        "bcl" or "dcl" or "gcl" => "vcl",
        "pcl" or "tcl" or "kcl" => "cl",
        "h#" or "pau" => "sil",
        var other => other,
    };

    /// <summary>The label in the set of 39 for one from the set of 61 or 48, or null for <c>q</c>.</summary>
    public static string? To39(string phone) => To48(phone) switch
    {
        "ao" => "aa",
        "ax" => "ah",
        "el" => "l",
        "en" => "n",
        "ix" => "ih",
        "zh" => "sh",
        "cl" or "vcl" or "epi" => "sil",
        var other => other,
    };
}
