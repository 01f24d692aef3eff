using System.IO.Hashing;
using System.Text;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>A checksum in a comment near the start of a result, which shows later whether anyone has edited the file.</summary>
internal static class ResultChecksum
{
    private const int ChecksumLength = 16;
    private const int MaxHeaderBytes = 256;

    /// <summary>Writes two texts with their checksum between them. The first must be short and end in a known prefix.</summary>
    public static void Write(TextWriter writer, string beforeChecksum, string afterChecksum)
    {
        byte[] checksum = XxHash64.Hash(Encoding.UTF8.GetBytes(beforeChecksum + afterChecksum));
        writer.Write(beforeChecksum);
        writer.Write(Convert.ToHexStringLower(checksum));
        writer.Write(afterChecksum);
    }

    /// <summary>
    /// Whether a file is an unedited result with a copy of a user's tiers, which a result with a fresh copy may replace. Any
    /// other result may not, since the user may have moved the file over the original.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="prefix">The prefix of the checksum in such files.</param>
    /// <param name="source">The file whose tiers the new result copies, or null.</param>
    public static bool IsRenewableCopy(string path, string prefix, string? source) =>
        source is not null
        && InputFile.ResolveLink(source).FullName != InputFile.ResolveLink(path).FullName
        && IsIntact(path, prefix);

    /// <summary>Whether the file has the right checksum after <paramref name="prefix"/>. False if it cannot be read.</summary>
    public static bool IsIntact(string path, string prefix)
    {
        try
        {
            using Stream file = InputFile.Open(path);
            Span<byte> head = stackalloc byte[MaxHeaderBytes];
            head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
            int prefixStart = head.IndexOf(Encoding.ASCII.GetBytes(prefix));
            int checksumStart = prefixStart + prefix.Length;
            int checksumEnd = checksumStart + ChecksumLength;
            if (prefixStart < 0 || checksumEnd > head.Length)
            {
                return false;
            }

            var hash = new XxHash64();
            hash.Append(head[..checksumStart]);
            hash.Append(head[checksumEnd..]);
            hash.Append(file);
            return Ascii.Equals(head[checksumStart..checksumEnd], Convert.ToHexStringLower(hash.GetCurrentHash()));
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            return false;
        }
    }
}
