using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>Expands web and mail addresses into English words.</summary>
internal static partial class EnglishAddresses
{
    /// <summary>Returns the address read in full, and then without its "https://" and its "www."; none for other text.</summary>
    public static IEnumerable<string> SpokenForms(string word)
    {
        if (!word.Contains('.') || AddressPattern().Match(word) is not { Success: true } address)
        {
            return [];
        }

        string[] endings = [word, word[address.Groups["scheme"].Length..], address.Groups["rest"].Value];
        return endings.Distinct().SelectMany(ending => new[] { Read(ending, "dash"), Read(ending, "hyphen") }).Distinct();
    }

    private static string Read(string address, string hyphenName) =>
        string.Join(' ', PartPattern().Matches(address).Select(part => ReadPart(part.Value.ToLowerInvariant(), hyphenName)));

    private static string ReadPart(string part, string hyphenName) => part switch
    {
        "." => "dot",
        "/" => "slash",
        ":" => "colon",
        "@" => "at",
        "-" => hyphenName,
        "_" => "underscore",
        "+" => "plus",
        "=" => "equals",
        "&" => "and",
        "?" => "question mark",
        "#" => "hash",
        "gmail" => "gee mail",
        "edu" or "uk" or "io" or "eu" or "ac" or "ca" or "au" or "de" or "ai" => EnglishAbbreviations.LetterNamesOf(part),
        [>= '0' and <= '9', ..] => EnglishNumerals.SpokenForms(part).First(),
        _ => EnglishAbbreviations.SpellOutInitials(part, isMixedCase: false) ?? part,
    };

    // Without a scheme, "www." or "@", an address is known by its top-level domain.
    [GeneratedRegex(
        @"^(?=[a-z]+://|www\.|[^@]+@[^@.]+\.|.+\.(?:com|org|net|edu|gov|info|io|ai|co|uk|eu|de|fr|ca|au|tv|fm|dev|app)(?:/|$))"
        + @"(?<scheme>[a-z]+://)?(?:www\.)?(?<rest>[a-z0-9][-a-z0-9./:@_+=&?#]*)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex AddressPattern();

    // Matches a word, which may begin with a capital, or a number, or a sign.
    [GeneratedRegex("[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]{1,12}|[-./:@_+=&?#]")]
    private static partial Regex PartPattern();
}
