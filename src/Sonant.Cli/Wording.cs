using static System.FormattableString;

namespace Sonant.Cli;

/// <summary>Quantities as people say them.</summary>
internal static class Wording
{
    public static string Duration(double seconds) => seconds switch
    {
        < 99.5 => Invariant($"{seconds:0} s"),
        < 5970 => Invariant($"{seconds / 60:0} min"),
        _ => Invariant($"{seconds / 3600:0.0} h"),
    };

    public static string Count(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");
}
