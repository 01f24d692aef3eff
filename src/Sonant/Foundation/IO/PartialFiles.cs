using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;

namespace Sonant.IO;

/// <summary>
/// Names the temporary files of <see cref="AtomicFile"/>, and removes those that a killed process left. A name is
/// <c>.sonant-MACHINE-PROCESS-RANDOM.tmp</c>, so that a file that is still being written can be told from an abandoned one.
/// </summary>
internal static partial class PartialFiles
{
    // A process on another machine cannot be looked up, so its file counts as abandoned once it is unchanged for this long.
    private static readonly TimeSpan MaxIdleTime = TimeSpan.FromDays(1);

    private static readonly string Machine =
        Crc32.HashToUInt32(Encoding.UTF8.GetBytes(Environment.MachineName)).ToString("x8", CultureInfo.InvariantCulture);

    private static readonly ConcurrentDictionary<string, bool> CleanedFolders = [];

    /// <summary>Returns a new path in the folder. The first call for a folder also removes its abandoned files.</summary>
    public static string NewPath(string folder)
    {
        if (!CleanedFolders.ContainsKey(folder))
        {
            RemoveAbandoned(folder);
        }

        return Path.Join(folder, $".sonant-{Machine}-{Environment.ProcessId}-{Guid.NewGuid():N}.tmp");
    }

    /// <summary>Removes the folder's abandoned files. One that cannot be removed is left without complaint.</summary>
    public static void RemoveAbandoned(string folder)
    {
        CleanedFolders[folder] = true;
        WorkFolder.IgnoreFileErrors(() =>
        {
            foreach (string file in Directory.GetFiles(folder, ".sonant-*.tmp").Where(HasNoWriter))
            {
                WorkFolder.IgnoreFileErrors(() => DeleteUnlessLocked(file));
            }
        });
    }

    // The names of version 0.1 have no machine or process, so only the writer's lock protects those files.
    private static bool HasNoWriter(string file)
    {
        Match name = NamePattern().Match(Path.GetFileName(file));
        if (!name.Groups["machine"].Success)
        {
            return name.Success;
        }

        return name.Groups["machine"].Value == Machine
            ? !IsRunning(int.Parse(name.Groups["process"].Value, CultureInfo.InvariantCulture))
            : DateTime.UtcNow - File.GetLastWriteTimeUtc(file) > MaxIdleTime;
    }

    private static bool IsRunning(int processId)
    {
        try
        {
            Process.GetProcessById(processId).Dispose();
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    private static void DeleteUnlessLocked(string file)
    {
        File.OpenHandle(file, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
        File.Delete(file);
    }

    [GeneratedRegex(@"^\.sonant-((?<machine>[0-9a-f]{8})-(?<process>[0-9]{1,9})-)?[0-9a-f]+\.tmp$")]
    private static partial Regex NamePattern();
}
