namespace Sonant.Audio.Codecs;

/// <summary>The checksums of Ogg and FLAC: most significant bit first, starting from zero, not inverted.</summary>
internal sealed class Crc
{
    private readonly int shift;
    private readonly uint[] table = new uint[256];

    // The register is kept at the top of 32 bits, so that one loop serves every width.
    private Crc(int width, uint polynomial)
    {
        shift = 32 - width;
        for (uint value = 0; value < table.Length; value++)
        {
            uint register = value << 24;
            for (int bit = 0; bit < 8; bit++)
            {
                register = (register << 1) ^ (register >> 31) * (polynomial << shift);
            }

            table[value] = register;
        }
    }

    public static Crc OggPage { get; } = new(32, 0x04C1_1DB7);

    public static Crc FlacHeader { get; } = new(8, 0x07);

    public static Crc FlacFrame { get; } = new(16, 0x8005);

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
