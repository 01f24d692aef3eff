using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Features;

/// <summary>
/// Static features on disk, in a file for each utterance that is named by a hash of what decides them. Thread-safe, and several
/// runs may share a folder.
/// </summary>
internal sealed partial class FeatureCache : IDisposable
{
    /// <summary>About ten hours of cepstra.</summary>
    public const long DefaultMemoryBytes = 200_000_000;

    private const string TemporaryPrefix = "sonant-features-";
    private static readonly TimeSpan MaxUnusedAge = TimeSpan.FromDays(30);

    private readonly Lazy<WorkFolder>? temporaryFolder;
    private readonly string? persistentFolder;
    private long remainingMemoryBytes;

    /// <summary>Keeps every entry in this folder, for other runs to find.</summary>
    public FeatureCache(string folder) => persistentFolder = Path.GetFullPath(folder);

    /// <summary>Leaves this much in memory, and puts the rest in a folder of its own that goes when it is disposed.</summary>
    public FeatureCache(long memoryBytes, string parentFolder) => (remainingMemoryBytes, temporaryFolder) = (memoryBytes, new(() =>
    {
        WorkFolder.RemoveAbandoned(parentFolder, TemporaryPrefix);
        return new WorkFolder(Path.Combine(parentFolder, TemporaryPrefix + Guid.NewGuid().ToString("N")));
    }));

    public string Folder => persistentFolder ?? temporaryFolder!.Value.Path;

    /// <summary>False if nothing will be found, so that the audio need not be hashed.</summary>
    public bool IsPersistent => persistentFolder is not null;

    /// <summary>Another build may compute other features, so it has other keys.</summary>
    public static UInt128 KeyOf(Utterance utterance, UInt128 audioHash, FrontEndSettings settings) => XxHash128.HashToUInt128(
        Encoding.UTF8.GetBytes(FormattableString.Invariant($"{BuildInfo.Id} {settings} {audioHash} {utterance.Start} {utterance.End}")));

    /// <summary>Null if there is no such entry, or it is damaged.</summary>
    public StaticFeatures? Find(UInt128 key, Utterance utterance)
    {
        try
        {
            var entry = new FeatureCacheEntry(this, key);
            StaticFeatures? found = File.Exists(entry.Path) ? entry.Read(utterance) : null;
            if (found is not null && File.GetLastWriteTimeUtc(entry.Path) < DateTime.UtcNow.AddDays(-1))
            {
                File.SetLastWriteTimeUtc(entry.Path, DateTime.UtcNow);
            }

            return found;
        }
        catch (Exception error) when (error is InputException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>
    /// The same features, on disk unless there is room in memory. A scaling that they have had is kept in them.
    /// </summary>
    /// <param name="features">In memory.</param>
    /// <param name="key">From <see cref="KeyOf"/>; null for a hash of the features themselves.</param>
    /// <exception cref="IOException">The disk is full, which is no fault of the utterance.</exception>
    public StaticFeatures Store(StaticFeatures features, UInt128? key = null)
    {
        if (Interlocked.Add(ref remainingMemoryBytes, -(long)sizeof(float) * features.Frames.Values.Length) >= 0)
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
        var everywhere = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 1,
            AttributesToSkip = FileAttributes.ReparsePoint,
        };
        foreach (FileInfo file in Directory.Exists(Folder) ? new DirectoryInfo(Folder).EnumerateFiles("*", everywhere) : [])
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

    [GeneratedRegex(@"^[0-9a-f]{32}\.sonant-features$")]
    private static partial Regex EntryNamePattern();
}
