using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Features;

/// <summary>
/// Keeps static features on disk, in one file for each utterance. A persistent cache names a file by a hash of the audio and the
/// settings, so that later runs find it; several runs may share its folder. A temporary cache only takes the features that do
/// not fit in a memory budget. Thread-safe.
/// </summary>
internal sealed partial class FeatureCache : IDisposable
{
    /// <summary>The default memory budget, which holds about ten hours of cepstra.</summary>
    public const long DefaultMemoryBytes = 200_000_000;

    private const string TemporaryPrefix = "sonant-features-";

    // An entry's modification time records its last use. To save writes, a use updates it only if it is a day old.
    private static readonly TimeSpan TouchInterval = TimeSpan.FromDays(1);
    private static readonly TimeSpan MaxUnusedAge = TimeSpan.FromDays(30);

    private readonly Lazy<WorkFolder>? temporaryFolder;
    private readonly string? persistentFolder;
    private long remainingMemoryBytes;

    /// <summary>Creates a persistent cache, which writes all features to this folder for later runs to find.</summary>
    public FeatureCache(string folder) => persistentFolder = Path.GetFullPath(folder);

    /// <summary>
    /// Creates a temporary cache. It leaves the first <paramref name="memoryBytes"/> of features in memory, and writes the rest
    /// to a new subfolder of <paramref name="parentFolder"/>, which <see cref="Dispose"/> deletes.
    /// </summary>
    public FeatureCache(long memoryBytes, string parentFolder)
    {
        remainingMemoryBytes = memoryBytes;
        temporaryFolder = new Lazy<WorkFolder>(() => CreateTemporaryFolder(parentFolder));
    }

    public string Folder => persistentFolder ?? temporaryFolder!.Value.Path;

    /// <summary>False for a temporary cache, which starts empty, so that callers need not hash the audio for a lookup.</summary>
    public bool IsPersistent => persistentFolder is not null;

    /// <summary>Hashes all that determines an utterance's features, including the build, whose front end may differ.</summary>
    public static UInt128 KeyOf(Utterance utterance, UInt128 audioHash, FrontEndSettings settings)
    {
        string inputs = FormattableString.Invariant($"{BuildInfo.Id} {settings} {audioHash} {utterance.Start} {utterance.End}");
        return XxHash128.HashToUInt128(Encoding.UTF8.GetBytes(inputs));
    }

    /// <summary>Returns the features stored under a key, or null if the entry is missing or damaged.</summary>
    public StaticFeatures? Find(UInt128 key, Utterance utterance)
    {
        try
        {
            var entry = new FeatureCacheEntry(this, key);
            if (!File.Exists(entry.Path))
            {
                return null;
            }

            StaticFeatures features = entry.Read(utterance);
            if (File.GetLastWriteTimeUtc(entry.Path) < DateTime.UtcNow - TouchInterval)
            {
                File.SetLastWriteTimeUtc(entry.Path, DateTime.UtcNow);
            }

            return features;
        }
        catch (Exception error) when (error is InputException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>
    /// Returns the features themselves if they fit in the memory budget. Otherwise writes them, with any normalisation already
    /// applied to their frames, and returns features that read the frames from disk.
    /// </summary>
    /// <param name="features">Features whose frames are in memory.</param>
    /// <param name="key">A key from <see cref="KeyOf"/>, or null to use a hash of the features themselves.</param>
    /// <exception cref="IOException">
    /// The entry cannot be written, as on a full disk. An <see cref="InputException"/> would make callers skip the utterance.
    /// </exception>
    public StaticFeatures Store(StaticFeatures features, UInt128? key = null)
    {
        long bytes = (long)sizeof(float) * features.Frames.Values.Length;
        if (Interlocked.Add(ref remainingMemoryBytes, -bytes) >= 0)
        {
            return features;
        }

        try
        {
            return FeatureCacheEntry.Write(this, features, key);
        }
        catch (InputException error)
        {
            throw new IOException(
                (error.Problem with { Fix = "make room there, or name another folder in TMPDIR or --cache" }).ToString());
        }
    }

    /// <summary>Deletes the entries that no run has used for a month, and no other file.</summary>
    public void RemoveUnused()
    {
        if (!Directory.Exists(Folder))
        {
            return;
        }

        var oneLevelDeep = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 1,
            AttributesToSkip = FileAttributes.ReparsePoint,
        };
        foreach (FileInfo file in new DirectoryInfo(Folder).EnumerateFiles("*", oneLevelDeep))
        {
            if (EntryNamePattern().IsMatch(file.Name) && file.LastWriteTimeUtc < DateTime.UtcNow - MaxUnusedAge)
            {
                WorkFolder.IgnoreFileErrors(file.Delete);
            }
        }
    }

    public void Dispose()
    {
        if (temporaryFolder is { IsValueCreated: true })
        {
            temporaryFolder.Value.Remove();
        }
    }

    private static WorkFolder CreateTemporaryFolder(string parentFolder)
    {
        WorkFolder.RemoveAbandoned(parentFolder, TemporaryPrefix);
        return new WorkFolder(Path.Combine(parentFolder, TemporaryPrefix + Guid.NewGuid().ToString("N")));
    }

    [GeneratedRegex(@"^[0-9a-f]{32}\.sonant-features$")]
    private static partial Regex EntryNamePattern();
}
