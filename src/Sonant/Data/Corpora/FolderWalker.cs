using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>Lists the folders under a path, without hidden files, archive litter or second visits through links.</summary>
internal static class FolderWalker
{
    // The most links that Linux follows in one path.
    private const int MaxLinks = 40;

    private static readonly EnumerationOptions ListingOptions = new() { IgnoreInaccessible = false };

    /// <summary>The root and all folders under it. A Kaldi data folder lists its own audio, so the walk stops there.</summary>
    public static List<CorpusFolder> Walk(string root, List<Problem> problems)
    {
        List<CorpusFolder> folders = [];
        HashSet<string> visited = [.. AncestorsOf(ResolveLinks(CorpusFolder.FullPathOf(root)))];

        // Links wait until last, so that a folder which can be reached both ways keeps its real name.
        Queue<string[]> direct = new([[]]), linked = new();
        while (direct.TryDequeue(out string[]? steps) || linked.TryDequeue(out steps))
        {
            string path = Path.Combine([root, .. steps]);
            try
            {
                if (!visited.Add(ResolveLinks(CorpusFolder.FullPathOf(path))))
                {
                    continue;
                }

                FileSystemInfo[] children = ListVisibleEntries(path);
                var folder = new CorpusFolder(root, steps, children.OfType<FileInfo>().Select(file => file.Name));
                folders.Add(folder);
                foreach (DirectoryInfo child in KaldiImporter.Matches(folder) ? [] : children.OfType<DirectoryInfo>())
                {
                    (child.LinkTarget is null ? direct : linked).Enqueue([.. steps, child.Name]);
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                string cause = $"the folder cannot be read ({error.Message.TrimEnd('.')})";
                problems.Add(new Problem(path, cause, "check its permissions"));
            }
        }

        return folders;
    }

    /// <summary>One folder alone. It appears empty if it cannot be listed, since a file in it may still be readable.</summary>
    public static CorpusFolder Open(string path)
    {
        try
        {
            return new CorpusFolder(path, [], ListVisibleEntries(CorpusFolder.FullPathOf(path)).OfType<FileInfo>().Select(file => file.Name));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return new CorpusFolder(path, [], []);
        }
    }

    private static FileSystemInfo[] ListVisibleEntries(string path) =>
    [
        .. new DirectoryInfo(path).EnumerateFileSystemInfos("*", ListingOptions)
            .Where(child => !child.Name.StartsWith('.') && child.Name != "__MACOSX")
            .OrderBy(child => child.Name, StringComparer.Ordinal),
    ];

    // A link to a folder above the root would bring in all of the root's neighbours.
    private static IEnumerable<string> AncestorsOf(string path)
    {
        for (string? parent = Path.GetDirectoryName(path); parent is not null; parent = Path.GetDirectoryName(parent))
        {
            yield return parent;
        }
    }

    private static string ResolveLinks(string fullPath, int linkCount = 0)
    {
        if (Path.GetDirectoryName(fullPath) is not { } parent || linkCount > MaxLinks)
        {
            return fullPath;
        }

        parent = ResolveLinks(parent, linkCount);
        string path = Path.Combine(parent, Path.GetFileName(fullPath));
        return new DirectoryInfo(path).LinkTarget is { } target
            ? ResolveLinks(CorpusFolder.FullPathOf(Path.Combine(parent, target)), linkCount + 1)
            : path;
    }
}
