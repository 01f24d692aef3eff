namespace Sonant.Audio.Codecs;

/// <summary>Decodes one channel of a FLAC frame (RFC 9639, 9.2). Throws <see cref="InvalidDataException"/>.</summary>
internal static class FlacSubframe
{
    private const int Constant = 0, Verbatim = 1, FirstFixed = 8, LastFixed = 12, FirstLpc = 32;

    // Coefficients are in the order of the samples that they weigh, the oldest first.
    private static readonly long[][] FixedPredictors = [[], [1], [-1, 2], [1, -3, 3], [-1, 4, -6, 4]];

    /// <summary>The samples are 64 bits wide because the difference of two 32-bit channels has 33.</summary>
    public static void Read(FlacBitReader bits, int depth, Span<long> samples)
    {
        int type = bits.Read(7);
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
            case >= FirstLpc and < 2 * FirstLpc:
                ReadLpc(bits, depth, type - FirstLpc + 1, samples);
                break;
            default:
                throw new InvalidDataException();
        }

        for (int i = 0; wastedBits > 0 && i < samples.Length; i++)
        {
            samples[i] <<= wastedBits;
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
        int precision = bits.Read(4) + 1, shift = (int)bits.ReadSigned(5);
        Require(precision < 16 && shift >= 0);
        Span<long> coefficients = stackalloc long[order];
        ReadVerbatim(bits, precision, coefficients);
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

    private static void ReadResidual(FlacBitReader bits, int order, Span<long> samples)
    {
        int parameterBits = 4 + bits.Read(2), partitions = 1 << bits.Read(4), size = samples.Length / partitions;
        Require(parameterBits <= 5 && size * partitions == samples.Length && size >= order);
        for (int i = 0; i < partitions; i++)
        {
            Span<long> partition = samples[Math.Max(order, i * size)..((i + 1) * size)];
            int parameter = bits.Read(parameterBits);
            if (parameter == (1 << parameterBits) - 1)
            {
                ReadVerbatim(bits, bits.Read(5), partition);
                continue;
            }

            foreach (ref long value in partition)
            {
                long folded = ((long)bits.ReadUnary() << parameter) + bits.Read(parameter);
                value = (folded >> 1) ^ -(folded & 1);
            }
        }
    }

    // Each sample needs the one before it, which leaves nothing to vectorise.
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
