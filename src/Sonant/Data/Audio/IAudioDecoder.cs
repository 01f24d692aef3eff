namespace Sonant.Audio;

/// <summary>Decodes a recording one block at a time. Disposing a decoder does not close the stream that it reads.</summary>
internal interface IAudioDecoder : IDisposable
{
    /// <inheritdoc cref="AudioInfo.Format"/>
    string Format { get; }

    /// <summary>The sample rate of the decoded audio, in Hz.</summary>
    int SampleRate { get; }

    int Channels { get; }

    /// <summary>The number of samples in each channel, or null if that is not known before decoding.</summary>
    long? Length { get; }

    /// <summary>True if <see cref="Length"/> was checked against the file's content; false if only a header claims it.</summary>
    bool IsLengthVerified { get; }

    /// <summary>
    /// Returns the next block of samples, with the channels interleaved and full scale at ±1. The block is valid until the next
    /// call, and is empty at the end of the recording.
    /// </summary>
    ReadOnlySpan<float> Read();
}
