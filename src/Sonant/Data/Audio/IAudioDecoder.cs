namespace Sonant.Audio;

/// <summary>A recording, decoded a block at a time. The stream that it reads stays the caller's to close.</summary>
internal interface IAudioDecoder : IDisposable
{
    /// <inheritdoc cref="AudioInfo.Format"/>
    string Format { get; }

    int SampleRate { get; }

    int Channels { get; }

    /// <summary>The samples in each channel, if that is known before decoding.</summary>
    long? Length { get; }

    /// <summary>True when the file's content bears <see cref="Length"/> out; false when a header merely claims it.</summary>
    bool IsLengthVerified { get; }

    /// <summary>The next samples, interleaved, with full scale at ±1. They last until the next call. Empty at the end.</summary>
    ReadOnlySpan<float> Read();
}
