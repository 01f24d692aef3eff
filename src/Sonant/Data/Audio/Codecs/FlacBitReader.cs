using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Reads bits, most significant first, and keeps the current frame's bytes for its checksum.
/// Throws <see cref="EndOfStreamException"/> past the end.
/// </summary>
internal sealed class FlacBitReader(Stream stream)
{
    // Eight channels of 65,536 uncompressed 32-bit samples take 2 MiB.
    private const int MaxFrameBytes = 1 << 23;

    // Every read loads eight bytes, of which this many bits are sure to lie at or after the position.
    private const int WindowBits = 56;

    private byte[] buffer = new byte[1 << 16];
    private int frameStart;
    private int bitPosition, bitEnd;

    /// <summary>The whole bytes read since <see cref="StartFrame"/>.</summary>
    public ReadOnlySpan<byte> FrameBytes => buffer.AsSpan(frameStart..(bitPosition >> 3));

    /// <summary>Begins a frame, and shows its first four bytes, or as many as the file still has.</summary>
    public ReadOnlySpan<byte> StartFrame()
    {
        frameStart = bitPosition >> 3;
        if (bitPosition + 32 > bitEnd)
        {
            Refill();
        }

        return buffer.AsSpan(frameStart, Math.Min(4, (bitEnd >> 3) - frameStart));
    }

    /// <summary>An unsigned number of 0 to 31 bits.</summary>
    public int Read(int count) => count == 0 ? 0 : (int)(Take(count) >> (64 - count));

    /// <summary>A two's-complement number of 0 to 33 bits.</summary>
    public long ReadSigned(int count) => count == 0 ? 0 : (long)Take(count) >> (64 - count);

    /// <summary>The number of zeros before the next one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ReadUnary()
    {
        for (int total = 0; ;)
        {
            Require(1);
            int available = Math.Min(WindowBits, bitEnd - bitPosition);
            int zeros = BitOperations.LeadingZeroCount(Window());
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Take(int count)
    {
        Require(count);
        ulong window = Window();
        bitPosition += count;
        return window;
    }

    private ulong Window() => BinaryPrimitives.ReadUInt64BigEndian(buffer.AsSpan(bitPosition >> 3)) << (bitPosition & 7);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Require(int count)
    {
        if (bitPosition + count > bitEnd && Refill() < count)
        {
            throw new EndOfStreamException();
        }
    }

    // Returns the bits that can now be read.
    private int Refill()
    {
        int kept = (bitEnd >> 3) - frameStart;
        if (kept > MaxFrameBytes)
        {
            throw new InvalidDataException();
        }

        byte[] target = kept > buffer.Length / 2 ? new byte[2 * buffer.Length] : buffer;
        buffer.AsSpan(frameStart, kept).CopyTo(target);
        buffer = target;
        bitPosition -= 8 * frameStart;
        frameStart = 0;
        bitEnd = 8 * (kept + stream.ReadUpTo(buffer.AsSpan(kept..^sizeof(ulong))).Length);
        return bitEnd - bitPosition;
    }
}
