namespace Sonant.Audio.Codecs;

/// <summary>The number format of an uncompressed sample.</summary>
internal enum PcmEncoding
{
    Signed,
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

/// <summary>Describes how the interleaved, uncompressed samples of a WAV or SPHERE file are stored.</summary>
internal sealed record PcmLayout(PcmEncoding Encoding, int BytesPerSample, bool IsBigEndian, int SampleRate, int Channels)
{
    /// <summary>The size in bytes of a frame, which here means one sample of every channel.</summary>
    public int BytesPerFrame => BytesPerSample * Channels;

    /// <summary>True if <see cref="PcmDecoder"/> can decode this layout.</summary>
    public bool IsSupported => Encoding switch
    {
        PcmEncoding.Signed => BytesPerSample is >= 1 and <= 4,
        PcmEncoding.Float => BytesPerSample is 4 or 8,
        _ => BytesPerSample == 1,
    };
}
