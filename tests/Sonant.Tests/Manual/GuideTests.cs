using System.Text.RegularExpressions;

namespace Sonant.Tests.Manual;

/// <summary>
/// Runs each guide's <c>sonant</c> commands, in order, in a fresh copy of the samples. The commands have relative paths and the
/// working directory belongs to the whole process, so no other test may run at the same time.
/// </summary>
[CollectionDefinition(nameof(GuideTests), DisableParallelization = true)]
[Collection(nameof(GuideTests))]
public sealed partial class GuideTests : IDisposable
{
    private readonly string originalDirectory = Environment.CurrentDirectory;
    private readonly Scratch scratch = new();

    public static TheoryData<string> GuidesWithCommands =>
    [
        .. ManualPage.All
            .Where(page => page.Name.StartsWith("docs/guides/", StringComparison.Ordinal) && Commands(page).Any())
            .Select(page => page.Name),
    ];

    public void Dispose()
    {
        Environment.CurrentDirectory = originalDirectory;
        scratch.Dispose();
    }

    [Theory]
    [MemberData(nameof(GuidesWithCommands))]
    public void EveryCommandSucceedsOnTheSamples(string guide)
    {
        CopySamples();
        Environment.CurrentDirectory = scratch.Root;

        foreach (string command in Commands(new ManualPage(guide)))
        {
            string[] arguments = [.. ShellWord().Matches(command).Skip(1).Select(word => word.Value.Trim('"'))];
            Outcome outcome = Outcome.OfSonant(arguments);
            Assert.True(outcome.ExitCode == 0, $"{command}\nExit code {outcome.ExitCode}.\n{outcome.Error}");
        }
    }

    private static IEnumerable<string> Commands(ManualPage guide) => guide.CodeBlocks("sh")
        .SelectMany(block => block.Replace("\\\n", " ", StringComparison.Ordinal).Split('\n', StringSplitOptions.TrimEntries))
        .Where(line => line.StartsWith("sonant ", StringComparison.Ordinal));

    // A word of a command line: text in double quotes, or text without spaces.
    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex ShellWord();

    // Copies only what samples/.gitignore lets git track, so that a file left by running a guide cannot hide a missing step.
    private void CopySamples()
    {
        string samples = Path.Combine(Needs.Repository, "samples");
        IEnumerable<string> tracked = File.ReadLines(Path.Combine(samples, ".gitignore"))
            .Where(line => line.StartsWith('!'))
            .SelectMany(line => Directory.GetFileSystemEntries(samples, line.Trim('!', '/')));
        foreach (string entry in tracked)
        {
            string[] files = Directory.Exists(entry) ? Directory.GetFiles(entry, "*", SearchOption.AllDirectories) : [entry];
            foreach (string file in files)
            {
                File.Copy(file, scratch.PathOf(Path.GetRelativePath(samples, file)));
            }
        }
    }
}
