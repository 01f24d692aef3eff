namespace Sonant.Audio;

/// <summary>
/// A streaming polyphase resampler, which takes its input in pieces of any size. Output sample <c>n</c> is the band-limited input
/// at <c>n / outputRate</c> seconds, so there is no delay. The input is treated as silent before its start and after its end.
/// </summary>
internal sealed class Resampler
{
    private readonly ResamplingFilter filter;

    // The input that is still needed: from the first filter tap of the next output sample onwards.
    private float[] pending;
    private int pendingCount;

    // The next output sample lies phase / filter.Up of the way from one input sample to the next.
    private int phase;

    private float[] outputBuffer = [];
    private long inputCount;
    private long outputCount;

    public Resampler(int inputRate, int outputRate)
    {
        filter = ResamplingFilter.ForRates(inputRate, outputRate);
        pending = new float[filter.TapCount];

        // These leading zeros are the silence before the input's start.
        pendingCount = filter.PastTapCount;
    }

    /// <summary>Returns the number of output samples that last as long as the input, rounded to the nearest.</summary>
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
        Span<float> unfilled = output;
        while (!input.IsEmpty)
        {
            int count = Math.Min(PieceLength, input.Length);
            ReadOnlySpan<float> piece = resampler.Process(input[..count]);
            piece.CopyTo(unfilled);
            unfilled = unfilled[piece.Length..];
            input = input[count..];
        }

        resampler.Flush().CopyTo(unfilled);
        return output;
    }

    /// <summary>
    /// Takes the next piece of input, and returns the output samples that can now be computed. They are valid until the next
    /// call.
    /// </summary>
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

    // Lengthens the pending input, and returns the new part for the caller to fill.
    private Span<float> ExtendPending(int count)
    {
        pendingCount += count;
        if (pendingCount > pending.Length)
        {
            Array.Resize(ref pending, pendingCount + filter.TapCount);
        }

        return pending.AsSpan(pendingCount - count, count);
    }

    // Computes every output sample whose taps are all pending, and drops the input that is no longer needed.
    private ReadOnlySpan<float> FilterPending()
    {
        int dueCount = (int)(OutputLength(inputCount, filter.Down, filter.Up) - outputCount);
        if (dueCount > outputBuffer.Length)
        {
            outputBuffer = new float[dueCount];
        }

        // Each output sample advances Down / Up input samples: a whole number of them, and a remainder that adds to the phase.
        (int wholeStep, int phaseStep) = Math.DivRem(filter.Down, filter.Up);
        int count = 0, windowStart = 0;
        while (count < dueCount && windowStart + filter.TapCount <= pendingCount)
        {
            outputBuffer[count++] = filter.Apply(pending.AsSpan(windowStart), phase);
            windowStart += wholeStep;
            phase += phaseStep;
            if (phase >= filter.Up)
            {
                phase -= filter.Up;
                windowStart++;
            }
        }

        pendingCount -= windowStart;
        pending.AsSpan(windowStart, pendingCount).CopyTo(pending);
        outputCount += count;
        return outputBuffer.AsSpan(0, count);
    }
}
