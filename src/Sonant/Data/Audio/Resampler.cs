namespace Sonant.Audio;

/// <summary>
/// Changes the rate of a signal that arrives in pieces of any size. Output sample <c>n</c> is the band-limited input at
/// <c>n / outputRate</c> seconds, so nothing is delayed. The input is taken as silent before its start and after its end.
/// </summary>
internal sealed class Resampler
{
    private readonly ResamplingFilter filter;

    // The input from the first tap of the next output sample onwards.
    private float[] pending;
    private int pendingCount;
    private int phase;
    private float[] outputBuffer = [];
    private long inputCount;
    private long outputCount;

    public Resampler(int inputRate, int outputRate)
    {
        filter = ResamplingFilter.ForRates(inputRate, outputRate);
        pending = new float[filter.TapCount];
        pendingCount = filter.PastTapCount;
    }

    /// <summary>The length of the output: that of the same duration, to the nearest sample.</summary>
    public static long OutputLength(long inputLength, int inputRate, int outputRate) =>
        long.CreateSaturating(((Int128)inputLength * outputRate + inputRate / 2) / inputRate);

    /// <summary>Resamples a whole signal.</summary>
    public static float[] Resample(ReadOnlySpan<float> input, int inputRate, int outputRate)
    {
        const int PieceLength = 1 << 13;
        long length = OutputLength(input.Length, inputRate, outputRate);
        if (length > Array.MaxLength)
        {
            throw new ArgumentException("The sound is too long for one array at that rate.");
        }

        var resampler = new Resampler(inputRate, outputRate);
        float[] output = new float[length];
        Span<float> rest = output;
        while (!input.IsEmpty)
        {
            int count = Math.Min(PieceLength, input.Length);
            ReadOnlySpan<float> piece = resampler.Process(input[..count]);
            piece.CopyTo(rest);
            rest = rest[piece.Length..];
            input = input[count..];
        }

        resampler.Flush().CopyTo(rest);
        return output;
    }

    /// <summary>Takes the next piece, and returns the output that is now settled. That lasts until the next call.</summary>
    public ReadOnlySpan<float> Process(ReadOnlySpan<float> piece)
    {
        piece.CopyTo(ExtendPending(piece.Length));
        inputCount += piece.Length;
        return FilterPending();
    }

    /// <summary>Ends the input, and returns the rest of the output.</summary>
    public ReadOnlySpan<float> Flush()
    {
        ExtendPending(filter.TapCount).Clear();
        return FilterPending();
    }

    private Span<float> ExtendPending(int count)
    {
        pendingCount += count;
        if (pendingCount > pending.Length)
        {
            Array.Resize(ref pending, pendingCount + filter.TapCount);
        }

        return pending.AsSpan(pendingCount - count, count);
    }

    private ReadOnlySpan<float> FilterPending()
    {
        int due = (int)(OutputLength(inputCount, filter.Down, filter.Up) - outputCount);
        if (due > outputBuffer.Length)
        {
            outputBuffer = new float[due];
        }

        (int step, int phaseStep) = Math.DivRem(filter.Down, filter.Up);
        int count = 0, start = 0;
        while (count < due && start + filter.TapCount <= pendingCount)
        {
            outputBuffer[count++] = filter.Apply(pending.AsSpan(start), phase);
            start += step;
            phase += phaseStep;
            if (phase >= filter.Up)
            {
                phase -= filter.Up;
                start++;
            }
        }

        pendingCount -= start;
        pending.AsSpan(start, pendingCount).CopyTo(pending);
        outputCount += count;
        return outputBuffer.AsSpan(0, count);
    }
}
