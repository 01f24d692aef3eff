using System.Buffers;
using Sonant.IO;

namespace Sonant.Audio;

/// <summary>
/// Reads one channel of a recording through a window that only moves forwards. It decodes on demand and keeps only the stretch
/// that was last requested, so a long recording need not fit in memory. Not thread-safe.
/// </summary>
internal sealed class SlidingAudioReader : IDisposable
{
    private const int MinBufferSamples = 1 << 19;

    // Null when the whole recording is in memory already.
    private readonly OpenFile? file;

    // The samples that are held, and the index of the first of them in the recording. For a file they lie in the rented buffer.
    private ReadOnlyMemory<float> window;
    private int windowStart;
    private float[] buffer = [];

    private InputException? failure;

    /// <summary>Reads from samples that are in memory, without copying them.</summary>
    public SlidingAudioReader(Waveform audio)
    {
        window = audio.Samples;
        SampleRate = audio.SampleRate;
        Length = audio.Samples.Length;
    }

    private SlidingAudioReader(OpenFile file)
    {
        this.file = file;
        SampleRate = file.Reader.SampleRate;
    }

    public int SampleRate { get; }

    /// <summary>The number of samples in the recording, or null until its end has been reached.</summary>
    public int? Length { get; private set; }

    /// <summary>Opens an audio file, which stays open until the reader is disposed.</summary>
    /// <exception cref="InputException">The file is missing or not audio.</exception>
    public static SlidingAudioReader Open(string path, AudioOptions options) => AudioProblems.TranslateIOErrors(path, () =>
    {
        Stream stream = InputFile.Open(path);
        IAudioDecoder? decoder = null;
        try
        {
            decoder = AudioFormats.Open(stream, path, options.SampleRate);
            return new SlidingAudioReader(new OpenFile(path, stream, decoder, new MonoReader(decoder, path, options)));
        }
        catch
        {
            decoder?.Dispose();
            stream.Dispose();
            throw;
        }
    });

    /// <summary>
    /// Returns the samples from index <paramref name="start"/> up to <paramref name="end"/>, or fewer if the recording ends
    /// first. They are valid until the next call, which must not start earlier than this one.
    /// </summary>
    /// <exception cref="InputException">The file is damaged or too long. Every later call then fails in the same way.</exception>
    public ReadOnlyMemory<float> Read(int start, int end)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(start, windowStart);
        try
        {
            DiscardBefore(start);
            while (failure is null && Length is null && windowStart + window.Length < end)
            {
                Length = AudioProblems.TranslateIOErrors(file!.Path, DecodeNextBlock);
                DiscardBefore(start);
            }
        }
        catch (InputException error)
        {
            failure = error;
        }

        if (failure is not null)
        {
            throw new InputException(failure.Problem);
        }

        return window[..Math.Clamp(end - start, 0, window.Length)];
    }

    /// <summary>Reads to the end, and returns the recording's duration in seconds.</summary>
    public double Finish()
    {
        Read(int.MaxValue, int.MaxValue);
        return (double)Length!.Value / SampleRate;
    }

    public void Dispose()
    {
        file?.Decoder.Dispose();
        file?.Stream.Dispose();
        ArrayPool<float>.Shared.Return(buffer);
        buffer = [];
        window = default;
    }

    private void DiscardBefore(int start)
    {
        int discardedCount = Math.Min(start - windowStart, window.Length);
        window = window[discardedCount..];
        windowStart += discardedCount;
    }

    // Appends the next decoded block to the window. Returns the recording's length if it has ended, and otherwise null.
    private int? DecodeNextBlock()
    {
        ReadOnlySpan<float> block = file!.Reader.Read();
        int newLength = window.Length + block.Length;
        CopyWindowToBufferStart(minCapacity: newLength);
        block.CopyTo(buffer.AsSpan(window.Length));
        window = buffer.AsMemory(0, newLength);
        return block.IsEmpty ? windowStart + newLength : null;
    }

    private void CopyWindowToBufferStart(int minCapacity)
    {
        if (minCapacity > buffer.Length)
        {
            float[] larger = ArrayPool<float>.Shared.Rent((int)Math.Clamp(2L * minCapacity, MinBufferSamples, Array.MaxLength));
            window.CopyTo(larger);
            ArrayPool<float>.Shared.Return(buffer);
            buffer = larger;
            return;
        }

        bool isAtStart = window.Span.Overlaps(buffer, out int offset) && offset == 0;
        if (!isAtStart)
        {
            window.CopyTo(buffer);
        }
    }

    private sealed record OpenFile(string Path, Stream Stream, IAudioDecoder Decoder, MonoReader Reader);
}
