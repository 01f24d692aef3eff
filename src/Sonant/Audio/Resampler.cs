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
    private float[] produced = [];
    private long taken;
    private long given;

    public Resampler(int inputRate, int outputRate)
    {
        filter = ResamplingFilter.For(inputRate, outputRate);
        pending = new float[filter.Taps];
        pendingCount = filter.History;
    }

    /// <summary>The length of the output: that of the same duration, to the nearest sample.</summary>
    public static long LengthOf(long inputLength, int inputRate, int outputRate) =>
        long.CreateSaturating(((Int128)inputLength * outputRate + inputRate / 2) / inputRate);

    /// <summary>Resamples a whole signal.</summary>
    public static float[] Convert(ReadOnlySpan<float> input, int inputRate, int outputRate)
    {
        const int PieceLength = 1 << 13;
        long length = LengthOf(input.Length, inputRate, outputRate);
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
        piece.CopyTo(Extend(piece.Length));
        taken += piece.Length;
        return Produce();
    }

    /// <summary>Ends the input, and returns the rest of the output.</summary>
    public ReadOnlySpan<float> Flush()
    {
        Extend(filter.Taps).Clear();
        return Produce();
    }

    private Span<float> Extend(int count)
    {
        pendingCount += count;
        if (pendingCount > pending.Length)
        {
            Array.Resize(ref pending, pendingCount + filter.Taps);
        }

        return pending.AsSpan(pendingCount - count, count);
    }

    private ReadOnlySpan<float> Produce()
    {
        int due = (int)(LengthOf(taken, filter.Down, filter.Up) - given);
        if (due > produced.Length)
        {
            produced = new float[due];
        }

        (int step, int phaseStep) = Math.DivRem(filter.Down, filter.Up);
        int count = 0, start = 0;
        while (count < due && start + filter.Taps <= pendingCount)
        {
            produced[count++] = filter.Apply(pending.AsSpan(start), phase);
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
        given += count;
        return produced.AsSpan(0, count);
    }
}
