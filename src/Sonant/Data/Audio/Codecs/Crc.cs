namespace Sonant.Audio.Codecs;

/// <summary>
/// The cyclic redundancy checks of Ogg and FLAC. All three take the most significant bit first, start from zero, and do not
/// invert the result.
/// </summary>
internal sealed class Crc
{
    private readonly int shift;
    private readonly uint[] table = new uint[256];

    // The CRC register is kept in the top bits of a 32-bit word, so that one table-driven loop serves every width.
    private Crc(int width, uint polynomial)
    {
        shift = 32 - width;
        for (uint value = 0; value < table.Length; value++)
        {
            uint register = value << 24;
            for (int bit = 0; bit < 8; bit++)
            {
                uint topBit = register >> 31;
                register = (register << 1) ^ (topBit * (polynomial << shift));
            }

            table[value] = register;
        }
    }

    public static Crc OggPage { get; } = new(width: 32, polynomial: 0x04C1_1DB7);

    public static Crc FlacHeader { get; } = new(width: 8, polynomial: 0x07);

    public static Crc FlacFrame { get; } = new(width: 16, polynomial: 0x8005);

    public uint Compute(ReadOnlySpan<byte> bytes)
    {
        uint register = 0;
        foreach (byte value in bytes)
        {
            register = (register << 8) ^ table[(register >> 24) ^ value];
        }

        return register >> shift;
    }
}
