using System.Numerics;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Parses a Vorbis setup header (Vorbis I, 4.2.4) to reach the modes at its end, which determine each packet's block size. The
/// codebooks, floors, residues and mappings before them are skipped field by field. On the way the codebooks' size is checked,
/// since NVorbis would allocate whatever they claim. A malformed header throws <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class VorbisSetup
{
    // The limit on entries times dimensions, summed over all codebooks: 16 MiB of floats.
    private const long MaxCodebookValues = 1 << 22;

    private const int CodebookSignature = 0x564342;
    private const int CodewordLengthBits = 5;
    private const int NoLookup = 0, LatticeLookup = 1;
    private const int LspFloor = 0;
    private const int InterleavedResidue = 2;

    private readonly byte[] packet;
    private readonly int channels;
    private long bitPosition = 8 * "\u0005vorbis".Length;
    private long codebookValues;

    public VorbisSetup(byte[] packet, int channels)
    {
        this.packet = packet;
        this.channels = channels;
        SkipList(countBits: 8, SkipCodebook);
        SkipList(countBits: 6, SkipTimeTransform);
        SkipList(countBits: 6, SkipFloor);
        SkipList(countBits: 6, SkipResidue);
        SkipList(countBits: 6, SkipMapping);
        IsLongMode = ReadModes();
    }

    /// <summary>Whether each mode uses long blocks, indexed by the mode's number.</summary>
    public bool[] IsLongMode { get; }

    /// <summary>True if channels have residues of their own, as in most files that are neither mono nor stereo.</summary>
    public bool HasSeparateChannels { get; private set; }

    /// <summary>Returns the number of bits needed to write <paramref name="value"/> (the specification's ilog).</summary>
    public static int BitsFor(int value) => 32 - BitOperations.LeadingZeroCount((uint)value);

    // Each list in the header begins with its length minus one.
    private void SkipList(int countBits, Action skipItem)
    {
        int count = Read(countBits) + 1;
        for (int i = 0; i < count; i++)
        {
            skipItem();
        }
    }

    private void SkipCodebook()
    {
        int signature = Read(24);
        int dimensions = Read(16);
        int entries = Read(24);
        codebookValues += (long)dimensions * entries;
        if (signature != CodebookSignature || dimensions == 0 || codebookValues > MaxCodebookValues)
        {
            throw new InvalidDataException();
        }

        SkipCodewordLengths(entries);
        int lookupType = Read(4);
        if (lookupType == NoLookup)
        {
            return;
        }

        Skip(32 + 32); // The minimum value and the step.
        int valueBits = Read(4) + 1;
        Skip(1); // The sequence flag.

        // A lattice lists the values along one axis. The small addend keeps an exact root from being rounded down.
        long valueCount = lookupType == LatticeLookup
            ? (long)(Math.Pow(entries, 1.0 / dimensions) + 1e-9)
            : (long)entries * dimensions;
        Skip(valueCount * valueBits);
    }

    private void SkipCodewordLengths(int entries)
    {
        bool isOrdered = ReadFlag();
        if (isOrdered)
        {
            // An ordered codebook gives the first length, and then the number of entries of each successive length.
            Skip(CodewordLengthBits);
            int remaining = entries;
            while (remaining > 0)
            {
                remaining -= Read(BitsFor(remaining));
            }

            return;
        }

        bool isSparse = ReadFlag();
        for (int entry = 0; entry < entries; entry++)
        {
            bool isUsed = !isSparse || ReadFlag();
            if (isUsed)
            {
                Skip(CodewordLengthBits);
            }
        }
    }

    // Time-domain transforms are only placeholders in Vorbis I.
    private void SkipTimeTransform() => Skip(16);

    private void SkipFloor()
    {
        int floorType = Read(16);
        if (floorType == LspFloor)
        {
            Skip(8 + 16 + 16 + 6 + 8); // The order, rate, Bark map size, amplitude bits and amplitude offset.
            int bookCount = Read(4) + 1;
            Skip(8 * bookCount);
        }
        else
        {
            SkipPiecewiseLinearFloor();
        }
    }

    private void SkipPiecewiseLinearFloor()
    {
        int[] partitionClasses = new int[Read(5)];
        int classCount = 0;
        for (int partition = 0; partition < partitionClasses.Length; partition++)
        {
            partitionClasses[partition] = Read(4);
            classCount = Math.Max(classCount, partitionClasses[partition] + 1);
        }

        int[] classDimensions = new int[classCount];
        for (int i = 0; i < classCount; i++)
        {
            classDimensions[i] = Read(3) + 1;
            int subclassBits = Read(2);
            if (subclassBits > 0)
            {
                Skip(8); // The master book.
            }

            Skip(8 << subclassBits); // A book for each subclass.
        }

        Skip(2); // The multiplier.
        int bitsPerPoint = Read(4);
        int pointCount = partitionClasses.Sum(partitionClass => classDimensions[partitionClass]);
        Skip(bitsPerPoint * pointCount);
    }

    private void SkipResidue()
    {
        int residueType = Read(16);
        HasSeparateChannels |= residueType != InterleavedResidue && channels > 1;
        Skip(24 + 24 + 24); // The beginning, the end and the partition size.
        int classificationCount = Read(6) + 1;
        Skip(8); // The classification book.

        // Each classification has a bitmap of three low bits and optionally five high ones, with a book for each set bit.
        int bookCount = 0;
        for (int i = 0; i < classificationCount; i++)
        {
            bookCount += int.PopCount(Read(3));
            if (ReadFlag())
            {
                bookCount += int.PopCount(Read(5));
            }
        }

        Skip(8 * bookCount);
    }

    private void SkipMapping()
    {
        Skip(16); // The mapping type.
        int submapCount = ReadFlag() ? Read(4) + 1 : 1;
        int couplingCount = ReadFlag() ? Read(8) + 1 : 0;
        Skip(couplingCount * 2 * BitsFor(channels - 1)); // The two channels of each coupling.
        Skip(2); // Reserved.
        if (submapCount > 1)
        {
            HasSeparateChannels = true;
            Skip(4 * channels); // The submap of each channel.
        }

        Skip(24 * submapCount); // The time transform, floor and residue of each submap.
    }

    private bool[] ReadModes()
    {
        bool[] isLongMode = new bool[Read(6) + 1];
        for (int mode = 0; mode < isLongMode.Length; mode++)
        {
            isLongMode[mode] = ReadFlag();
            Skip(16 + 16 + 8); // The window type, the transform type and the mapping.
        }

        bool hasFramingBit = ReadFlag();
        if (!hasFramingBit)
        {
            throw new InvalidDataException();
        }

        return isLongMode;
    }

    private void Skip(long bitCount) => bitPosition += bitCount;

    private bool ReadFlag() => Read(1) == 1;

    // Reads an unsigned number, least significant bit first.
    private int Read(int bitCount)
    {
        if (bitPosition + bitCount > 8L * packet.Length)
        {
            throw new InvalidDataException();
        }

        int value = 0;
        for (int i = 0; i < bitCount; i++)
        {
            int bit = (packet[bitPosition >> 3] >> (int)(bitPosition & 7)) & 1;
            value |= bit << i;
            bitPosition++;
        }

        return value;
    }
}
