using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Sonant.IO;

namespace Sonant.Cli.Output;

/// <summary>
/// Records a hash of a result's content in the file's metadata, so that a later run can tell whether it has been edited. The
/// hash is an extended attribute, or on Windows an alternate data stream. A file system that has neither keeps no stamp.
/// </summary>
internal static class ResultStamp
{
    private const string Name = "user.sonant.hash";
    private const int HashBytes = 16;

    /// <summary>Stamps a file, if its file system allows that.</summary>
    public static void Write(string path)
    {
        byte[] hash = HashOf(path);
        if (OperatingSystem.IsWindows())
        {
            WorkFolder.IgnoreFileErrors(() => File.WriteAllBytes($"{path}:{Name}", hash));
        }
        else if (OperatingSystem.IsLinux() || OperatingSystem.IsMacOS())
        {
            _ = SetAttribute(ToCString(path), ToCString(Name), hash, HashBytes, 0, 0);
        }
    }

    /// <summary>Whether a file still has the content that it was stamped with. Null if it has no stamp.</summary>
    public static bool? IsUnedited(string path) => Read(path)?.AsSpan().SequenceEqual(HashOf(path));

    /// <summary>A hash of the file's whole content.</summary>
    public static byte[] HashOf(string path)
    {
        using Stream stream = InputFile.Open(path);
        var hash = new XxHash128();
        hash.Append(stream);
        return hash.GetCurrentHash();
    }

    private static byte[]? Read(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return File.Exists($"{path}:{Name}") ? File.ReadAllBytes($"{path}:{Name}") : null;
        }

        var hash = new byte[HashBytes];
        bool hasAttributes = OperatingSystem.IsLinux() || OperatingSystem.IsMacOS();
        return hasAttributes && GetAttribute(ToCString(path), ToCString(Name), hash, HashBytes, 0, 0) == HashBytes ? hash : null;
    }

    private static byte[] ToCString(string text) => Encoding.UTF8.GetBytes(text + '\0');

    // These are the declarations of macOS. Linux's functions lack one or both of the last two parameters, and ignore the zeros.
    [DllImport("libc", EntryPoint = "setxattr")]
    private static extern int SetAttribute(byte[] path, byte[] name, byte[] value, nint size, uint position, int options);

    [DllImport("libc", EntryPoint = "getxattr")]
    private static extern nint GetAttribute(byte[] path, byte[] name, [Out] byte[] value, nint size, uint position, int options);
}
