using System.Text;
using System.Text.RegularExpressions;

namespace Sonant.Tests.Robustness;

/// <summary>Seeded damage to UTF-8 text: to its numbers, tokens, lines and bytes.</summary>
internal static partial class TextMutations
{
    private static readonly string[] Numbers =
    [
        "0", "-0", "1", "2", "-1", "-7.5", "0,5", ".", "1e-320", "99999", "19999999", "999999999", "2147483647", "2147483648",
        "-2147483648", "4294967295", "9223372036854775807", "9e14", "-9e14", "1e38", "1e308", "-1e308", "1e999", "NaN", "-inf",
        "Infinity", "٣", new('9', 400),
    ];

    private static readonly string[] Marks =
    [
        "", " ", "\t", "\n", "\r", "\"", "\"\"", "'", "\\", "/", "..", "|", ",", ";", ";;", ":", "=", "#", "!", "-", "(", ")",
        "()", "[", "]", "{", "}", "<", ">", "<s>", "</s>", "null", "\\ud800", "\0", "\u001A", "\u0085", "\u00A0", "\u0301",
        "\u200B", "\u2028", "\uFEFF", "İ", "你好", "𞤀", new('x', 300),
    ];

    public static byte[] Plain(byte[] file, Random random)
    {
        string text = Encoding.UTF8.GetString(file);
        return random.Next(10) switch
        {
            0 => ByteMutations.Plain(file, random),
            1 => ByteMutations.Plain([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)], random),
            _ => Encoding.UTF8.GetBytes(Enumerable.Range(0, random.Next(1, 4)).Aggregate(text, (each, _) => Edit(each, random))),
        };
    }

    private static string Edit(string text, Random random)
    {
        string Any(Regex pattern) => pattern.Matches(text) is { Count: > 0 } all ? all[random.Next(all.Count)].Value : "";
        string Change(Regex pattern, Func<string, string> change) =>
            pattern.Matches(text) is { Count: > 0 } all && all[random.Next(all.Count)] is var match
                ? text[..match.Index] + change(match.Value) + text[(match.Index + match.Length)..]
                : text + change("");

        return random.Next(12) switch
        {
            0 or 1 or 2 => Change(Number(), _ => random.Pick(Numbers)),
            3 => Change(Number(), _ => Any(Number())),
            4 => Change(Token(), _ => random.Pick(random.Pick([Marks, Numbers]))),
            5 => Change(Token(), _ => Any(Token())),
            6 => Change(Token(), _ => ""),
            7 => text.Insert(random.Next(text.Length + 1), random.Pick(Marks)),
            8 => Change(Line(), line => string.Concat(Enumerable.Repeat(line, random.Pick([0, 0, 2, 30])))),
            9 => Change(Line(), line => Any(Line()) + random.Pick([line, ""])),
            10 => Change(Line(), line => line[..random.Next(line.Length + 1)] + random.Pick(["\n", ""])),
            _ => text[..random.Next(text.Length + 1)],
        };
    }

    [GeneratedRegex(@"-?[0-9]+(\.[0-9]+)?")]
    private static partial Regex Number();

    [GeneratedRegex(@"[\w.]+|\S")]
    private static partial Regex Token();

    [GeneratedRegex(@".*\n|.+")]
    private static partial Regex Line();
}
