using System.Numerics;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Walks a Vorbis setup header (Vorbis I, 4.2.4) to its modes, which give the length of each packet. On the way it bounds
/// the codebooks, for which NVorbis would allocate whatever they claim. Throws <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class VorbisSetup
{
    // Entries times dimensions, over all codebooks: 16 MiB of floats.
    private const long MaxCodebookValues = 1 << 22;
    private const int InterleavedResidue = 2;

    private readonly byte[] packet;
    private readonly int channels;
    private long position = 8 * "\u0005vorbis".Length;
    private long codebookValues;

    public VorbisSetup(byte[] packet, int channels)
    {
        (this.packet, this.channels) = (packet, channels);
        IsLongMode = ReadModes();
    }

    /// <summary>For each mode, whether its blocks are long.</summary>
    public bool[] IsLongMode { get; }

    /// <summary>Whether channels have residues of their own, as they do in most files that are neither mono nor stereo.</summary>
    public bool HasSeparateChannels { get; private set; }

    /// <summary>The bits needed to write <paramref name="value"/>.</summary>
    public static int BitsFor(int value) => 32 - BitOperations.LeadingZeroCount((uint)value);

    private bool[] ReadModes()
    {
        Repeat(Read(8) + 1, SkipCodebook);
        Skip(16 * (Read(6) + 1));
        Repeat(Read(6) + 1, SkipFloor);
        Repeat(Read(6) + 1, SkipResidue);
        Repeat(Read(6) + 1, SkipMapping);
        bool[] isLong = new bool[Read(6) + 1];
        for (int mode = 0; mode < isLong.Length; mode++)
        {
            isLong[mode] = ReadFlag();
            Skip(16 + 16 + 8);
        }

        return ReadFlag() ? isLong : throw new InvalidDataException();
    }

    private void SkipCodebook()
    {
        int signature = Read(24), dimensions = Read(16), entries = Read(24);
        codebookValues += (long)dimensions * entries;
        if (signature != 0x564342 || dimensions == 0 || codebookValues > MaxCodebookValues)
        {
            throw new InvalidDataException();
        }

        SkipCodewordLengths(entries);
        if (Read(4) is > 0 and int lookup)
        {
            Skip(32 + 32);
            long valueBits = Read(4) + 1;
            long values = lookup == 1 ? (long)(Math.Pow(entries, 1.0 / dimensions) + 1e-9) : (long)entries * dimensions;
            Skip(1 + values * valueBits);
        }
    }

    private void SkipCodewordLengths(int entries)
    {
        bool isOrdered = ReadFlag();
        if (isOrdered)
        {
            Skip(5);
            while (entries > 0)
            {
                entries -= Read(BitsFor(entries));
            }

            return;
        }

        bool isSparse = ReadFlag();
        Repeat(entries, () => Skip(!isSparse || ReadFlag() ? 5 : 0));
    }

    private void SkipFloor()
    {
        if (Read(16) == 0)
        {
            Skip(8 + 16 + 16 + 6 + 8);
            Skip(8 * (Read(4) + 1));
            return;
        }

        int[] partitionClasses = [.. Enumerable.Range(0, Read(5)).Select(_ => Read(4))];
        int[] dimensions = new int[partitionClasses.DefaultIfEmpty(-1).Max() + 1];
        for (int i = 0; i < dimensions.Length; i++)
        {
            dimensions[i] = Read(3) + 1;
            int subclassBits = Read(2);
            Skip((subclassBits > 0 ? 8 : 0) + (8 << subclassBits));
        }

        Skip(2);
        Skip(Read(4) * partitionClasses.Sum(i => dimensions[i]));
    }

    private void SkipResidue()
    {
        HasSeparateChannels |= Read(16) != InterleavedResidue && channels > 1;
        Skip(24 + 24 + 24);
        int classifications = Read(6) + 1, books = 0;
        Skip(8);
        Repeat(classifications, () => books += int.PopCount(Read(3)) + (ReadFlag() ? int.PopCount(Read(5)) : 0));
        Skip(8 * books);
    }

    private void SkipMapping()
    {
        Skip(16);
        int submaps = ReadFlag() ? Read(4) + 1 : 1;
        HasSeparateChannels |= submaps > 1;
        int couplings = ReadFlag() ? Read(8) + 1 : 0;
        Skip(couplings * 2 * BitsFor(channels - 1) + 2 + (submaps > 1 ? 4 * channels : 0) + 24 * submaps);
    }

    private static void Repeat(int count, Action action)
    {
        for (int i = 0; i < count; i++)
        {
            action();
        }
    }

    private void Skip(long bits) => position += bits;

    private bool ReadFlag() => Read(1) == 1;

    // Least significant bit first.
    private int Read(int bits)
    {
        if (position + bits > 8L * packet.Length)
        {
            throw new InvalidDataException();
        }

        int value = 0;
        for (int i = 0; i < bits; i++, position++)
        {
            value |= ((packet[position >> 3] >> (int)(position & 7)) & 1) << i;
        }

        return value;
    }
}
