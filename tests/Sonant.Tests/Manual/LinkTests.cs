namespace Sonant.Tests.Manual;

/// <summary>The links between the Markdown pages.</summary>
public sealed class LinkTests
{
    [Fact]
    public void EveryRelativeLinkLeadsToAFileAndAHeading()
    {
        string[] broken =
        [
            .. from page in ManualPage.All
               from link in page.Links
               where IsRelative(link) && !Resolves(page, link)
               select $"{page.Name}: {link}",
        ];

        Assert.True(broken.Length == 0, "Broken links:\n" + string.Join('\n', broken));
    }

    [Fact]
    public void TheIndexLinksToEveryPageOfTheManual()
    {
        var index = new ManualPage("docs/README.md");
        HashSet<ManualPage> listed = [index, .. index.Links.Where(IsRelative).Select(link => Target(index, link))];

        Assert.All(
            ManualPage.All.Where(page => page.Name.StartsWith("docs/", StringComparison.Ordinal)),
            page => Assert.True(listed.Contains(page), $"{index.Name} does not link to {page.Name}."));
    }

    private static bool IsRelative(string link) => !link.Contains("://", StringComparison.Ordinal);

    private static bool Resolves(ManualPage page, string link)
    {
        ManualPage target = Target(page, link);
        string? anchor = link.Split('#').ElementAtOrDefault(1);
        return Path.Exists(target.FullPath) && (anchor is null || target.Anchors.Contains(anchor));
    }

    private static ManualPage Target(ManualPage page, string link)
    {
        string file = link.Split('#')[0];
        return file.Length == 0 ? page : ManualPage.At(Path.GetFullPath(file, Path.GetDirectoryName(page.FullPath)!));
    }
}
