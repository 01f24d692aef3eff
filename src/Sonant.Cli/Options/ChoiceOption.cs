using System.CommandLine;
using Sonant.IO;

namespace Sonant.Cli.Options;

/// <summary>An option that names a member of an enum, in lower case with hyphens between its words.</summary>
internal sealed class ChoiceOption<T> : Option<T?>
    where T : struct, Enum
{
    public ChoiceOption(string name, string description)
        : base(name)
    {
        string[] choices = [.. Enum.GetValues<T>().Select(NameOf)];
        Description = description;
        HelpName = string.Join('|', choices);
        CustomParser = result =>
        {
            string given = result.Tokens[0].Value;
            T? value = Find(given);
            if (value is null)
            {
                result.AddError($"{name} takes one of {string.Join(", ", choices)}, not '{given}'.");
            }

            return value;
        };
    }

    /// <summary>Returns the member that a file's extension names, such as <c>Json</c> for <c>scores.json</c>, or null.</summary>
    public static T? FindByExtension(string path) => Find(Path.GetExtension(path).TrimStart('.'));

    // A name may be in any letter case, with or without hyphens.
    private static T? Find(string name)
    {
        string memberName = name.Replace("-", "");
        foreach (T member in Enum.GetValues<T>())
        {
            if (member.ToString().Equals(memberName, StringComparison.OrdinalIgnoreCase))
            {
                return member;
            }
        }

        return null;
    }

    // The name of Praat's format is written as one word.
    private static string NameOf(T member) =>
        MessageText.KebabCase(member).Replace("text-grid", "textgrid", StringComparison.Ordinal);
}
