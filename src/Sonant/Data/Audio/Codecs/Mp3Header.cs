using System.Buffers.Binary;

namespace Sonant.Audio.Codecs;

/// <summary>The four-byte header of an MP3 frame (MPEG-1, MPEG-2 or MPEG-2.5, Layer III).</summary>
/// <param name="Bits">The header's bytes, read as a big-endian number.</param>
internal readonly record struct Mp3Header(uint Bits)
{
    /// <summary>The size of the header in bytes.</summary>
    public const int Size = 4;

    /// <summary>The size in bytes of the CRC that follows the header if <see cref="HasCrc"/> is true.</summary>
    public const int CrcSize = 2;

    /// <summary>The size in bytes of the largest frame: padded, at 320 kbit/s and 32 kHz or at 160 kbit/s and 8 kHz.</summary>
    public const int MaxFrameSize = 1441;

    // Values of the header's fields.
    private const int SyncWord = 0x7FF;
    private const int Mpeg25Version = 0, ReservedVersion = 1, Mpeg1Version = 3;
    private const int Layer3 = 1;
    private const int FreeFormatBitRate = 0, InvalidBitRate = 15;
    private const int ReservedSampleRate = 3;
    private const int MonoMode = 3;

    public bool IsMpeg1 => Version == Mpeg1Version;

    public bool IsMpeg25 => Version == Mpeg25Version;

    public bool HasCrc => Field(shift: 16, width: 1) == 0;

    public int BitRateIndex => Field(shift: 12, width: 4);

    public int SampleRateIndex => Field(shift: 10, width: 2);

    public int ChannelMode => Field(shift: 6, width: 2);

    public int ChannelModeExtension => Field(shift: 4, width: 2);

    public int Channels => ChannelMode == MonoMode ? 1 : 2;

    /// <summary>The bit rate in bits per second.</summary>
    public int BitRate => 1000 * (IsMpeg1 ? Mpeg1Kilobits : Mpeg2Kilobits)[BitRateIndex];

    /// <summary>The sample rate in Hz. MPEG-2 has half the rates of MPEG-1, and MPEG-2.5 a quarter.</summary>
    public int SampleRate => Version switch
    {
        Mpeg1Version => Mpeg1Rates[SampleRateIndex],
        Mpeg25Version => Mpeg1Rates[SampleRateIndex] / 4,
        _ => Mpeg1Rates[SampleRateIndex] / 2,
    };

    /// <summary>The number of samples of each channel in the frame.</summary>
    public int SampleCount => IsMpeg1 ? 1152 : 576;

    /// <summary>The size of the whole frame in bytes, including this header.</summary>
    public int FrameSize => (SampleCount / 8 * BitRate / SampleRate) + PaddingSize;

    /// <summary>The size in bytes of the side information, which follows the header and any CRC.</summary>
    public int SideInfoSize => (IsMpeg1, Channels) switch
    {
        (true, 2) => 32,
        (false, 1) => 9,
        _ => 17,
    };

    private static ReadOnlySpan<int> Mpeg1Rates => [44100, 48000, 32000];

    private static ReadOnlySpan<int> Mpeg1Kilobits => [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];

    private static ReadOnlySpan<int> Mpeg2Kilobits => [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

    private int Sync => Field(shift: 21, width: 11);

    private int Version => Field(shift: 19, width: 2);

    private int Layer => Field(shift: 17, width: 2);

    private int PaddingSize => Field(shift: 9, width: 1);

    /// <summary>
    /// Parses the header at the start of <paramref name="bytes"/>. Returns null if there is none, and also for other layers and
    /// for free-format frames.
    /// </summary>
    public static Mp3Header? Parse(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < Size)
        {
            return null;
        }

        var header = new Mp3Header(BinaryPrimitives.ReadUInt32BigEndian(bytes));
        bool isLayer3 = header.Sync == SyncWord && header.Version != ReservedVersion && header.Layer == Layer3;
        bool hasBitRate = header.BitRateIndex is not (FreeFormatBitRate or InvalidBitRate);
        return isLayer3 && hasBitRate && header.SampleRateIndex != ReservedSampleRate ? header : null;
    }

    public bool HasSameFormat(Mp3Header other) => SampleRate == other.SampleRate && Channels == other.Channels;

    private int Field(int shift, int width) => (int)(Bits >> shift) & ((1 << width) - 1);
}
