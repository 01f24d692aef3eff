using System.CommandLine;
using Sonant.IO;

namespace Sonant.Cli.Commands;

/// <summary>An option that names a member of an enum, in lower case with hyphens between its words.</summary>
internal sealed class ChoiceOption<T> : Option<T?>
    where T : struct, Enum
{
    public ChoiceOption(string name, string description)
        : base(name)
    {
        string[] names = [.. Enum.GetValues<T>().Select(NameOf)];
        (Description, HelpName) = (description, string.Join('|', names));
        CustomParser = result =>
        {
            string given = result.Tokens[0].Value;
            T? value = Find(given);
            if (value is null)
            {
                result.AddError($"{name} takes one of {string.Join(", ", names)}, not '{given}'.");
            }

            return value;
        };
    }

    /// <summary>The member of this name, in any letter case, with or without hyphens.</summary>
    public static T? Find(string name) => Enum.GetValues<T>()
        .Where(value => value.ToString().Equals(name.Replace("-", ""), StringComparison.OrdinalIgnoreCase))
        .Cast<T?>()
        .FirstOrDefault();

    // Praat's format is one word.
    private static string NameOf(T value) => MessageText.KebabCase(value).Replace("text-grid", "textgrid", StringComparison.Ordinal);
}
