using System.CommandLine;

namespace Sonant.Cli.Options;

/// <summary>Options that a command's help lists together under one heading.</summary>
internal sealed record OptionGroup(string Heading, IEnumerable<Option> Options)
{
    /// <summary>A command's first group, which holds the options of everyday use.</summary>
    public static OptionGroup Everyday(params Option[] options) => new("Options", options);
}
