using System.Buffers.Binary;
using System.IO.Hashing;

namespace Sonant.Tests.Support;

/// <summary>The envelope of Sonant's binary files.</summary>
internal static class Envelope
{
    /// <summary>Gives altered bytes a good checksum, so that a reader gets as far as their contents.</summary>
    public static byte[] Resealed(byte[] bytes)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(^4), Crc32.HashToUInt32(bytes.AsSpan(..^4)));
        return bytes;
    }
}
