namespace Sonant.Audio.Codecs;

/// <summary>How uncompressed samples are stored.</summary>
internal enum PcmEncoding
{
    Signed,
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

/// <summary>The shape of interleaved, uncompressed samples.</summary>
internal sealed record PcmLayout(PcmEncoding Encoding, int BytesPerSample, bool IsBigEndian, int SampleRate, int Channels)
{
    /// <summary>The size of one sample of every channel.</summary>
    public int BytesPerFrame => BytesPerSample * Channels;

    /// <summary>Whether <see cref="PcmDecoder"/> reads it.</summary>
    public bool IsSupported => Encoding switch
    {
        PcmEncoding.Signed => BytesPerSample is >= 1 and <= 4,
        PcmEncoding.Float => BytesPerSample is 4 or 8,
        _ => BytesPerSample == 1,
    };
}
