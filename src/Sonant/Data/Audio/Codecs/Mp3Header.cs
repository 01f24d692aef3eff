using System.Buffers.Binary;

namespace Sonant.Audio.Codecs;

/// <summary>The four bytes that begin an MPEG-1, 2 or 2.5 Layer III frame.</summary>
internal readonly record struct Mp3Header(uint Bits)
{
    public const int Size = 4;

    /// <summary>The bytes of a padded frame at 320 kbit/s and 32 kHz, or at 160 kbit/s and 8 kHz.</summary>
    public const int MaxFrameSize = 1441;

    public bool IsMpeg1 => Field(19, 2) == 3;

    public bool IsMpeg25 => Field(19, 2) == 0;

    public bool HasCrc => Field(16, 1) == 0;

    public int BitRateIndex => Field(12, 4);

    public int SampleRateIndex => Field(10, 2);

    public int ChannelMode => Field(6, 2);

    public int ChannelModeExtension => Field(4, 2);

    public int Channels => ChannelMode == 3 ? 1 : 2;

    public int BitRate => 1000 * (IsMpeg1 ? Mpeg1Kilobits : Mpeg2Kilobits)[BitRateIndex];

    public int SampleRate => Mpeg1Rates[SampleRateIndex] / (IsMpeg1 ? 1 : IsMpeg25 ? 4 : 2);

    /// <summary>The samples of each channel in the frame.</summary>
    public int SampleCount => IsMpeg1 ? 1152 : 576;

    /// <summary>The bytes of the whole frame.</summary>
    public int FrameSize => SampleCount / 8 * BitRate / SampleRate + Field(9, 1);

    /// <summary>The bytes of side information, which come after the header and its checksum.</summary>
    public int SideInfoSize => (IsMpeg1, Channels) switch { (true, 2) => 32, (false, 1) => 9, _ => 17 };

    private static ReadOnlySpan<int> Mpeg1Rates => [44100, 48000, 32000];

    private static ReadOnlySpan<int> Mpeg1Kilobits => [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];

    private static ReadOnlySpan<int> Mpeg2Kilobits => [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

    /// <summary>The header that <paramref name="bytes"/> begin with. Null for other layers and for free-format frames.</summary>
    public static Mp3Header? Parse(ReadOnlySpan<byte> bytes)
    {
        var header = new Mp3Header(bytes.Length >= Size ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : 0);
        bool isLayer3 = header.Field(21, 11) == 0x7FF && header.Field(19, 2) != 1 && header.Field(17, 2) == 1;
        return isLayer3 && header.BitRateIndex is > 0 and < 15 && header.SampleRateIndex < 3 ? header : null;
    }

    public bool HasSameFormat(Mp3Header other) => SampleRate == other.SampleRate && Channels == other.Channels;

    private int Field(int shift, int width) => (int)(Bits >> shift) & ((1 << width) - 1);
}
