namespace Sonant.Audio;

/// <summary>
/// Changes the rate of a signal that arrives in pieces of any size. Output sample <c>n</c> is the band-limited input at
/// <c>n / outputRate</c> seconds, so nothing is delayed. The input is taken as silent before its start and after its end.
/// </summary>
internal sealed class Resampler
{
    private readonly ResamplingFilter _filter;

    // The input from the first tap of the next output sample onwards.
    private float[] _pending;
    private int _pendingCount;
    private int _phase;
    private float[] _output = [];
    private long _taken;
    private long _given;

    public Resampler(int inputRate, int outputRate)
    {
        _filter = ResamplingFilter.For(inputRate, outputRate);
        _pending = new float[_filter.Taps];
        _pendingCount = _filter.History;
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
        _taken += piece.Length;
        return Produce();
    }

    /// <summary>Ends the input, and returns the rest of the output.</summary>
    public ReadOnlySpan<float> Flush()
    {
        Extend(_filter.Taps).Clear();
        return Produce();
    }

    private Span<float> Extend(int count)
    {
        _pendingCount += count;
        if (_pendingCount > _pending.Length)
        {
            Array.Resize(ref _pending, _pendingCount + _filter.Taps);
        }

        return _pending.AsSpan(_pendingCount - count, count);
    }

    private ReadOnlySpan<float> Produce()
    {
        int due = (int)(LengthOf(_taken, _filter.Down, _filter.Up) - _given);
        if (due > _output.Length)
        {
            _output = new float[due];
        }

        (int step, int phaseStep) = Math.DivRem(_filter.Down, _filter.Up);
        int count = 0, start = 0;
        while (count < due && start + _filter.Taps <= _pendingCount)
        {
            _output[count++] = _filter.Apply(_pending.AsSpan(start), _phase);
            start += step;
            _phase += phaseStep;
            if (_phase >= _filter.Up)
            {
                _phase -= _filter.Up;
                start++;
            }
        }

        _pendingCount -= start;
        _pending.AsSpan(start, _pendingCount).CopyTo(_pending);
        _given += count;
        return _output.AsSpan(0, count);
    }
}
