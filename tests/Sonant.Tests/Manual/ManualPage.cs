using System.Text.RegularExpressions;

namespace Sonant.Tests.Manual;

/// <summary>A Markdown file of the repository.</summary>
/// <param name="Name">Its path from the repository's root, with forward slashes.</param>
internal sealed partial record ManualPage(string Name)
{
    /// <summary>The pages in the repository's root, in <c>docs</c> and in <c>samples</c>.</summary>
    public static IEnumerable<ManualPage> All =>
        In(".", SearchOption.TopDirectoryOnly)
            .Concat(In("docs", SearchOption.AllDirectories))
            .Concat(In("samples", SearchOption.TopDirectoryOnly));

    public string FullPath => Path.GetFullPath(Path.Combine(Needs.Repository, Name));

    /// <summary>The targets of the page's links and images, as they are written.</summary>
    public IEnumerable<string> Links => Link().Matches(InlineCode().Replace(Prose, "")).Select(link => link.Groups[1].Value);

    /// <summary>
    /// The anchors that GitHub gives the headings: in lower case, without punctuation, and with hyphens for spaces.
    /// </summary>
    public IEnumerable<string> Anchors => Heading().Matches(Prose)
        .Select(heading => Punctuation().Replace(heading.Groups[1].Value, "").Replace(' ', '-').ToLowerInvariant());

    private string Prose => CodeBlock().Replace(File.ReadAllText(FullPath), "");

    public static ManualPage At(string fullPath) => new(Path.GetRelativePath(Needs.Repository, fullPath).Replace('\\', '/'));

    /// <summary>The contents of the fenced code blocks that are marked with this language.</summary>
    public IEnumerable<string> CodeBlocks(string language) => CodeBlock().Matches(File.ReadAllText(FullPath))
        .Where(block => block.Groups["language"].Value == language)
        .Select(block => block.Groups["code"].Value);

    private static IEnumerable<ManualPage> In(string folder, SearchOption depth) =>
        Directory.GetFiles(Path.Combine(Needs.Repository, folder), "*.md", depth).Order(StringComparer.Ordinal).Select(At);

    [GeneratedRegex(@"^ *```(?<language>\w*)\n(?<code>.*?)^ *```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex("`[^`]*`")]
    private static partial Regex InlineCode();

    [GeneratedRegex(@"\]\(([^)\s]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
