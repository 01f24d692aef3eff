namespace Sonant.Audio.Codecs;

/// <summary>
/// Decodes a subframe, which is one channel of a FLAC frame (RFC 9639, 9.2). A subframe holds a constant, verbatim samples, or
/// the residual of a linear predictor. A malformed one throws <see cref="InvalidDataException"/>.
/// </summary>
internal static class FlacSubframe
{
    // The subframe types. Within the ranges of fixed and of LPC predictors, the type also gives the predictor's order.
    private const int Constant = 0, Verbatim = 1, FirstFixed = 8, LastFixed = 12, FirstLpc = 32, LastLpc = 63;

    private const int MaxCoefficientBits = 15;
    private const int MinRiceParameterBits = 4, MaxRiceParameterBits = 5;

    // The fixed predictors of orders 0 to 4. The coefficient of the oldest sample comes first.
    private static readonly long[][] FixedPredictors = [[], [1], [-1, 2], [1, -3, 3], [-1, 4, -6, 4]];

    /// <summary>
    /// Decodes samples of <paramref name="depth"/> bits. They are held in 64 bits because the difference of two 32-bit channels
    /// has 33.
    /// </summary>
    public static void Read(FlacBitReader bits, int depth, Span<long> samples)
    {
        int type = bits.Read(7);

        // Wasted bits are low bits that are zero in every sample, and so are not stored.
        int wastedBits = bits.Read(1) == 1 ? bits.ReadUnary() + 1 : 0;
        depth -= wastedBits;
        Require(depth > 0);
        switch (type)
        {
            case Constant:
                samples.Fill(bits.ReadSigned(depth));
                break;
            case Verbatim:
                ReadVerbatim(bits, depth, samples);
                break;
            case >= FirstFixed and <= LastFixed:
                ReadFixed(bits, depth, type - FirstFixed, samples);
                break;
            case >= FirstLpc and <= LastLpc:
                ReadLpc(bits, depth, type - FirstLpc + 1, samples);
                break;
            default:
                throw new InvalidDataException();
        }

        if (wastedBits > 0)
        {
            foreach (ref long sample in samples)
            {
                sample <<= wastedBits;
            }
        }
    }

    private static void ReadFixed(FlacBitReader bits, int depth, int order, Span<long> samples)
    {
        Require(order <= samples.Length);
        ReadVerbatim(bits, depth, samples[..order]);
        ReadResidual(bits, order, samples);
        Predict(FixedPredictors[order], shift: 0, samples);
    }

    private static void ReadLpc(FlacBitReader bits, int depth, int order, Span<long> samples)
    {
        Require(order <= samples.Length);
        ReadVerbatim(bits, depth, samples[..order]);
        int coefficientBits = bits.Read(4) + 1;
        int shift = (int)bits.ReadSigned(5);
        Require(coefficientBits <= MaxCoefficientBits && shift >= 0);

        // The file stores the coefficient of the newest sample first.
        Span<long> coefficients = stackalloc long[order];
        ReadVerbatim(bits, coefficientBits, coefficients);
        coefficients.Reverse();
        ReadResidual(bits, order, samples);
        Predict(coefficients, shift, samples);
    }

    private static void ReadVerbatim(FlacBitReader bits, int depth, Span<long> values)
    {
        foreach (ref long value in values)
        {
            value = bits.ReadSigned(depth);
        }
    }

    // Reads the prediction residual into the samples after the first `order`, which are the predictor's warm-up samples. The
    // residual is split into equal partitions, each Rice-coded with a parameter of its own.
    private static void ReadResidual(FlacBitReader bits, int order, Span<long> samples)
    {
        int parameterBits = MinRiceParameterBits + bits.Read(2);
        int partitionCount = 1 << bits.Read(4);
        int partitionLength = samples.Length / partitionCount;
        Require(parameterBits <= MaxRiceParameterBits);
        Require(partitionLength * partitionCount == samples.Length && partitionLength >= order);

        // A parameter of all ones marks a partition that is stored verbatim.
        int escapeParameter = (1 << parameterBits) - 1;
        for (int i = 0; i < partitionCount; i++)
        {
            Span<long> partition = samples[Math.Max(order, i * partitionLength)..((i + 1) * partitionLength)];
            int riceParameter = bits.Read(parameterBits);
            if (riceParameter == escapeParameter)
            {
                ReadVerbatim(bits, depth: bits.Read(5), partition);
                continue;
            }

            foreach (ref long value in partition)
            {
                // The zigzag codes 0, 1, 2, 3, ... stand for 0, −1, 1, −2, ...
                long zigzag = ((long)bits.ReadUnary() << riceParameter) + bits.Read(riceParameter);
                value = (zigzag >> 1) ^ -(zigzag & 1);
            }
        }
    }

    // Adds the prediction to each residual, in place. Each sample depends on the one before it, so the loop cannot be vectorised.
    private static void Predict(ReadOnlySpan<long> coefficients, int shift, Span<long> samples)
    {
        for (int i = coefficients.Length; i < samples.Length; i++)
        {
            ReadOnlySpan<long> past = samples.Slice(i - coefficients.Length, coefficients.Length);
            long sum = 0;
            for (int j = 0; j < past.Length; j++)
            {
                sum += coefficients[j] * past[j];
            }

            samples[i] += sum >> shift;
        }
    }

    private static void Require(bool condition)
    {
        if (!condition)
        {
            throw new InvalidDataException();
        }
    }
}
