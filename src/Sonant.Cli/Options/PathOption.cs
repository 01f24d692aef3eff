using System.CommandLine;
using System.CommandLine.Parsing;

namespace Sonant.Cli.Options;

/// <summary>What a command does with the file or folder that a <see cref="PathOption"/> names.</summary>
internal enum PathRole
{
    /// <summary>
    /// The command only reads it. No output may replace it, and a change to it invalidates a cluster's results.
    /// </summary>
    Input,

    /// <summary>The command writes a result to it.</summary>
    Output,

    /// <summary>The command keeps work in it, and may read that work back later. No output may replace it.</summary>
    Cache,
}

/// <summary>
/// An option that names a file or a folder, and knows its <see cref="PathRole"/>. It refuses an empty value, which is what a
/// script passes for a variable that is not set.
/// </summary>
internal sealed class PathOption : Option<string>
{
    private PathOption(PathRole role, string name, string placeholder, string description, params string[] aliases)
        : base(name, aliases)
    {
        Role = role;
        HelpName = placeholder;
        Description = description;
        Validators.Add(result =>
        {
            if (result.Tokens.Any(token => token.Value.Length == 0))
            {
                result.AddError($"{name} takes a path, and this one is empty.");
            }
        });
    }

    public PathRole Role { get; }

    /// <summary>Whether this is <c>-o</c>.</summary>
    public bool IsMain => Aliases.Contains("-o");

    public static PathOption Input(string name, string placeholder, string description) =>
        new(PathRole.Input, name, placeholder, description);

    /// <summary>An input that may be given several times. <see cref="AllValues"/> reads it.</summary>
    public static PathOption RepeatedInput(string name, string placeholder, string description) =>
        new(PathRole.Input, name, placeholder, description)
        {
            Arity = ArgumentArity.OneOrMore,
            CustomParser = result => result.Tokens[0].Value,
        };

    /// <summary>A command's main output, <c>-o</c> or <c>--output</c>.</summary>
    public static PathOption MainOutput(string placeholder, string description, bool required = false) =>
        new(PathRole.Output, "--output", placeholder, description, "-o") { Required = required };

    /// <summary>An output besides the main one.</summary>
    public static PathOption ExtraOutput(string name, string placeholder, string description) =>
        new(PathRole.Output, name, placeholder, description);

    public static PathOption Cache(string name, string placeholder, string description) =>
        new(PathRole.Cache, name, placeholder, description);

    /// <summary>Returns the path options of one role that a command line gives, in its order.</summary>
    public static IEnumerable<PathOption> GivenIn(ParseResult parsed, PathRole role) =>
        parsed.CommandResult.Children.OfType<OptionResult>()
            .Select(result => result.Option)
            .OfType<PathOption>()
            .Where(option => option.Role == role);

    /// <summary>Returns the paths that a command line gives to the options of one role.</summary>
    public static IEnumerable<string> PathsIn(ParseResult parsed, PathRole role) =>
        GivenIn(parsed, role).SelectMany(option => option.AllValues(parsed));

    /// <summary>Returns every path that was given to this option.</summary>
    public IEnumerable<string> AllValues(ParseResult parsed) => parsed.GetResult(this)?.Tokens.Select(token => token.Value) ?? [];
}
