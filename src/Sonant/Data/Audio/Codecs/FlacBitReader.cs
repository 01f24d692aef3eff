using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Reads the bit fields of FLAC frames, most significant bit first, and keeps the current frame's bytes for its checksum. Reading
/// past the end of the file throws <see cref="EndOfStreamException"/>.
/// </summary>
internal sealed class FlacBitReader(Stream stream)
{
    // A longer frame is malformed: even eight channels of 65,536 uncompressed 32-bit samples take only 2 MiB.
    private const int MaxFrameBytes = 1 << 23;

    // Every read loads a window of eight bytes, of which at least this many bits lie at or after the current position.
    private const int WindowBits = 56;

    private byte[] buffer = new byte[1 << 16];

    // The offset of the current frame in the buffer, in bytes.
    private int frameStart;

    // The offsets of the next bit to read and of the end of the buffered data, in bits.
    private int bitPosition, bitEnd;

    /// <summary>The whole bytes read since <see cref="StartFrame"/>.</summary>
    public ReadOnlySpan<byte> FrameBytes => buffer.AsSpan(frameStart..(bitPosition >> 3));

    /// <summary>
    /// Marks the start of a frame, and returns its first four bytes (or as many as remain) without consuming them.
    /// </summary>
    public ReadOnlySpan<byte> StartFrame()
    {
        frameStart = bitPosition >> 3;
        if (bitPosition + 32 > bitEnd)
        {
            Refill();
        }

        return buffer.AsSpan(frameStart, Math.Min(4, (bitEnd >> 3) - frameStart));
    }

    /// <summary>Reads an unsigned number of 0 to 31 bits.</summary>
    public int Read(int count) => count == 0 ? 0 : (int)(Take(count) >> (64 - count));

    /// <summary>Reads a two's-complement number of 0 to 33 bits.</summary>
    public long ReadSigned(int count) => count == 0 ? 0 : (long)Take(count) >> (64 - count);

    /// <summary>Reads a unary number: the count of zero bits before the next one bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ReadUnary()
    {
        int total = 0;
        while (true)
        {
            EnsureBits(1);
            int available = Math.Min(WindowBits, bitEnd - bitPosition);
            int zeros = BitOperations.LeadingZeroCount(PeekWindow());
            if (zeros < available)
            {
                bitPosition += zeros + 1;
                return total + zeros;
            }

            bitPosition += available;
            total += available;
        }
    }

    public void AlignToByte() => bitPosition = (bitPosition + 7) & ~7;

    // Consumes bits, and returns them at the top of a 64-bit word whose lower bits are arbitrary.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Take(int count)
    {
        EnsureBits(count);
        ulong window = PeekWindow();
        bitPosition += count;
        return window;
    }

    private ulong PeekWindow() => BinaryPrimitives.ReadUInt64BigEndian(buffer.AsSpan(bitPosition >> 3)) << (bitPosition & 7);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EnsureBits(int count)
    {
        if (bitPosition + count > bitEnd && Refill() < count)
        {
            throw new EndOfStreamException();
        }
    }

    // Moves the current frame to the front of the buffer, doubling the buffer if the frame fills over half of it, and reads more
    // of the file. Returns the number of bits that can now be read.
    private int Refill()
    {
        int keptBytes = (bitEnd >> 3) - frameStart;
        if (keptBytes > MaxFrameBytes)
        {
            throw new InvalidDataException();
        }

        byte[] target = keptBytes > buffer.Length / 2 ? new byte[2 * buffer.Length] : buffer;
        buffer.AsSpan(frameStart, keptBytes).CopyTo(target);
        buffer = target;
        bitPosition -= 8 * frameStart;
        frameStart = 0;

        // The buffer's last eight bytes stay unused, so that a window can be loaded at any position.
        int newBytes = stream.ReadUpTo(buffer.AsSpan(keptBytes..^sizeof(ulong))).Length;
        bitEnd = 8 * (keptBytes + newBytes);
        return bitEnd - bitPosition;
    }
}
