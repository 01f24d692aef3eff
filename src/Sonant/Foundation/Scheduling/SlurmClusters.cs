using System.Text.RegularExpressions;

namespace Sonant.Scheduling;

/// <summary>Tracks the clusters that sbatch sends jobs to, as squeue and scancel see only the local one by default.</summary>
internal sealed partial class SlurmClusters
{
    private const string AllClusters = "all";

    private readonly SortedSet<string> names = new(StringComparer.Ordinal);

    /// <summary>Starts with the clusters that sbatch's options name, or failing that, its environment.</summary>
    public SlurmClusters(IReadOnlyList<string> sbatchOptions)
    {
        // The option's value may be a separate argument. As in sbatch, the last occurrence counts.
        string? list = OptionPattern().Matches(string.Join('\n', sbatchOptions)).LastOrDefault()?.Groups["list"].Value
            ?? Environment.GetEnvironmentVariable("SBATCH_CLUSTERS");
        names.UnionWith(list?.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? []);
    }

    /// <summary>The arguments that direct squeue and scancel to the clusters. There are none for the local cluster.</summary>
    public string[] Arguments =>
        names.Count == 0 ? [] : [$"--clusters={(names.Contains(AllClusters) ? AllClusters : string.Join(',', names))}"];

    /// <summary>Adds the cluster that sbatch's answer names, if any. A site's own defaults may have chosen it.</summary>
    public void AddFromAnswer(string sbatchOutput)
    {
        if (AnswerPattern().Match(sbatchOutput) is { Success: true } answer)
        {
            names.Add(answer.Groups["name"].Value);
        }
    }

    [GeneratedRegex(@"^(-M\s*|--clusters?[=\s])(?<list>\S+)", RegexOptions.Multiline)]
    private static partial Regex OptionPattern();

    // Matches "12;b", which is the answer under --parsable, and "Submitted batch job 12 on cluster b".
    [GeneratedRegex(@"^([0-9]+;|Submitted batch job [0-9]+ on cluster )(?<name>\S+)", RegexOptions.Multiline)]
    private static partial Regex AnswerPattern();
}
