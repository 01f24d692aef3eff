namespace Sonant.Cli.Presets;

/// <summary>A row of the <see cref="PresetTable"/>: a paper's own settings for one use of a command.</summary>
/// <param name="Paper">The name of the paper's page in the manual.</param>
/// <param name="Command">The command's name.</param>
/// <param name="Variants">The recipes, methods or kinds of model that the row is for. Empty if the command has one row.</param>
/// <param name="Flags">The options as they would be typed. Empty if the defaults are the paper's.</param>
internal sealed record Preset(string Paper, string Command, string[] Variants, string Flags)
{
    /// <summary>Each option's name, followed by its value if it takes one.</summary>
    public IEnumerable<string[]> Options => $" {Flags}".Split(" --").Skip(1).Select(option => $"--{option}".Split(' '));
}
