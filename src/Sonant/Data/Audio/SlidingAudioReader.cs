using System.Buffers;
using Sonant.IO;

namespace Sonant.Audio;

/// <summary>
/// One channel of a recording, read from start to end. It holds only the stretch that was last asked for. Not thread-safe.
/// </summary>
internal sealed class SlidingAudioReader : IDisposable
{
    private readonly (Stream File, IAudioDecoder Decoder, MonoReader Reader, string Name)? source;

    private float[] buffer = [];
    private ReadOnlyMemory<float> window;
    private int windowStart;
    private InputException? failure;

    /// <summary>Over samples that are in memory, which are not copied.</summary>
    public SlidingAudioReader(Waveform audio) => (window, SampleRate, Length) = (audio.Samples, audio.SampleRate, audio.Samples.Length);

    private SlidingAudioReader(Stream file, IAudioDecoder decoder, string name, AudioOptions options)
    {
        source = (file, decoder, new MonoReader(decoder, name, options), name);
        SampleRate = source.Value.Reader.SampleRate;
    }

    public int SampleRate { get; }

    /// <summary>The number of samples, once the end has been reached.</summary>
    public int? Length { get; private set; }

    /// <exception cref="InputException">The file is missing or not audio.</exception>
    public static SlidingAudioReader Open(string path, AudioOptions options) => AudioProblems.TranslateIOErrors(path, () =>
    {
        (Stream file, IAudioDecoder? decoder) = (InputFile.Open(path), null);
        try
        {
            return new SlidingAudioReader(file, decoder = AudioFormats.Open(file, path, options.SampleRate), path, options);
        }
        catch
        {
            decoder?.Dispose();
            file.Dispose();
            throw;
        }
    });

    /// <summary>
    /// Those of the samples from <paramref name="start"/> up to <paramref name="end"/> that exist. They last until the next
    /// call, which may not start earlier.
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
                Length = AudioProblems.TranslateIOErrors(source!.Value.Name, DecodeNextBlock);
                DiscardBefore(start);
            }
        }
        catch (InputException error)
        {
            failure = error;
        }

        return failure is null ? window[..Math.Clamp(end - start, 0, window.Length)] : throw new InputException(failure.Problem);
    }

    /// <summary>Reads to the end, and returns the length in seconds.</summary>
    public double Finish()
    {
        Read(int.MaxValue, int.MaxValue);
        return (double)Length!.Value / SampleRate;
    }

    public void Dispose()
    {
        source?.Decoder.Dispose();
        source?.File.Dispose();
        ArrayPool<float>.Shared.Return(buffer);
        (buffer, window) = ([], default);
    }

    private void DiscardBefore(int start)
    {
        int dropped = Math.Min(start - windowStart, window.Length);
        (window, windowStart) = (window[dropped..], windowStart + dropped);
    }

    // Takes the next block, or returns the length if there is none.
    private int? DecodeNextBlock()
    {
        ReadOnlySpan<float> block = source!.Value.Reader.Read();
        int count = window.Length + block.Length;
        if (count > buffer.Length)
        {
            float[] larger = ArrayPool<float>.Shared.Rent((int)Math.Clamp(2L * count, 1 << 19, Array.MaxLength));
            window.CopyTo(larger);
            ArrayPool<float>.Shared.Return(buffer);
            buffer = larger;
        }
        else if (!window.Span.Overlaps(buffer, out int offset) || offset != 0)
        {
            window.CopyTo(buffer);
        }

        block.CopyTo(buffer.AsSpan(window.Length));
        window = buffer.AsMemory(0, count);
        return block.IsEmpty ? windowStart + count : null;
    }
}
