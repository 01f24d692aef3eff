using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>
/// Lists the folders under a path. Hidden files and the __MACOSX folders of zip archives are left out, and a folder that links
/// lead to in several ways is listed once.
/// </summary>
internal static class FolderWalker
{
    /// <summary>The most levels of folders under an input that are searched.</summary>
    public const int MaxDepth = 100;

    // Linux follows at most this many links in one path.
    private const int MaxLinks = 40;

    private static readonly EnumerationOptions ListingOptions = new() { IgnoreInaccessible = false };

    /// <summary>Lists the root and the folders under it, breadth first.</summary>
    /// <param name="root">The folder to start from, as the user wrote it.</param>
    /// <param name="isLeaf">Whether a folder's subfolders are skipped, as those of a Kaldi data folder are.</param>
    /// <param name="problems">Gets a problem for each folder that cannot be listed.</param>
    /// <param name="cancellation">Checked before each folder.</param>
    public static List<CorpusFolder> Walk(
        string root, Func<CorpusFolder, bool> isLeaf, List<Problem> problems, CancellationToken cancellation)
    {
        List<CorpusFolder> folders = [];

        // The root's ancestors count as visited, or a link to one of them would bring in all of the root's neighbours.
        string realRoot = ResolveLinks(CorpusFolder.FullPathOf(root));
        HashSet<string> visited = [.. AncestorsOf(realRoot)];

        // Linked folders wait until last, so that a folder which can be reached both ways keeps its real name.
        var directFolders = new Queue<PendingFolder>();
        var linkedFolders = new Queue<PendingFolder>();
        directFolders.Enqueue(new PendingFolder([], realRoot));
        while (directFolders.TryDequeue(out PendingFolder? pending) || linkedFolders.TryDequeue(out pending))
        {
            cancellation.ThrowIfCancellationRequested();
            string[] segments = pending.Segments;
            string path = Path.Combine([root, .. segments]);
            if (segments.Length > MaxDepth)
            {
                string cause = $"it has folders that are more than {MaxDepth} levels deep, and those are not searched";
                problems.Add(new Problem(root, cause, "move the recordings up, or name a deeper folder"));
                continue;
            }

            try
            {
                if (!visited.Add(pending.RealPath))
                {
                    continue;
                }

                FileSystemInfo[] children = ListVisibleEntries(path);
                var folder = new CorpusFolder(root, segments, FileNamesOf(children));
                folders.Add(folder);
                if (isLeaf(folder))
                {
                    continue;
                }

                foreach (DirectoryInfo child in children.OfType<DirectoryInfo>())
                {
                    string childPath = Path.Combine(pending.RealPath, child.Name);
                    if (child.LinkTarget is null)
                    {
                        directFolders.Enqueue(new PendingFolder([.. segments, child.Name], childPath));
                    }
                    else
                    {
                        linkedFolders.Enqueue(new PendingFolder([.. segments, child.Name], ResolveLinks(childPath)));
                    }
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

    /// <summary>Lists one folder. If listing fails the folder appears empty, since a file in it may still be readable.</summary>
    public static CorpusFolder Open(string path)
    {
        try
        {
            return new CorpusFolder(path, [], FileNamesOf(ListVisibleEntries(CorpusFolder.FullPathOf(path))));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return new CorpusFolder(path, [], []);
        }
    }

    private static IEnumerable<string> FileNamesOf(FileSystemInfo[] entries) =>
        entries.OfType<FileInfo>().Select(file => file.Name);

    private static FileSystemInfo[] ListVisibleEntries(string path) =>
    [
        .. new DirectoryInfo(path).EnumerateFileSystemInfos("*", ListingOptions)
            .Where(child => !child.Name.StartsWith('.') && child.Name != "__MACOSX")
            .OrderBy(child => child.Name, StringComparer.Ordinal),
    ];

    private static IEnumerable<string> AncestorsOf(string path)
    {
        for (string? parent = Path.GetDirectoryName(path); parent is not null; parent = Path.GetDirectoryName(parent))
        {
            yield return parent;
        }
    }

    // Gives the real path, with the links in every one of its segments resolved.
    private static string ResolveLinks(string fullPath, int linkCount = 0)
    {
        if (Path.GetDirectoryName(fullPath) is not { } parent || linkCount > MaxLinks)
        {
            return fullPath;
        }

        string realParent = ResolveLinks(parent, linkCount);
        string path = Path.Combine(realParent, Path.GetFileName(fullPath));
        return new DirectoryInfo(path).LinkTarget is { } target
            ? ResolveLinks(CorpusFolder.FullPathOf(Path.Combine(realParent, target)), linkCount + 1)
            : path;
    }

    /// <summary>A folder that is yet to be listed: its path segments from the root, and its path with no links in it.</summary>
    private sealed record PendingFolder(string[] Segments, string RealPath);
}
