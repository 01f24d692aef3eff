using System.Numerics.Tensors;

namespace Sonant.Tests.Audio;

internal static class Signals
{
    /// <summary>The samples by which <paramref name="actual"/> is late, at the peak of the cross-correlation.</summary>
    public static int Lag(float[] expected, float[] actual)
    {
        const int Reach = 1500;
        float[] padded = [.. new float[Reach], .. actual, .. new float[Reach + expected.Length]];
        return Enumerable.Range(-Reach, 2 * Reach)
            .MaxBy(lag => TensorPrimitives.Dot(expected, padded.AsSpan(Reach + lag, expected.Length)));
    }

    /// <summary>In decibels.</summary>
    public static double SignalToError(ReadOnlySpan<float> expected, ReadOnlySpan<float> actual) =>
        20 * Math.Log10(TensorPrimitives.Norm(expected) / TensorPrimitives.Distance(expected, actual));

    public static void AssertClose(ReadOnlySpan<float> expected, ReadOnlySpan<float> actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        float[] errors = new float[expected.Length];
        TensorPrimitives.Subtract(expected, actual, errors);
        Assert.InRange(TensorPrimitives.MaxMagnitude(errors), -tolerance, tolerance);
    }

    /// <summary>Bursts of tone and noise between silences, which make an encoder use every kind of block and predictor.</summary>
    public static float[] Bursts(int length, int seed)
    {
        var random = new Random(seed);
        float[] samples = new float[length];
        for (int start = 0; start < length;)
        {
            int end = Math.Min(length, start + random.Next(200, 3000)), kind = random.Next(4);
            double step = 0.02 + 0.5 * random.NextDouble();
            for (; start < end; start++)
            {
                double noise = random.NextDouble() - 0.5;
                double tone = 0.4 * Math.Sin(step * start) + 0.01 * noise;
                samples[start] = (float)(kind switch { 0 => 0, 1 => 0.6 * noise, _ => tone });
            }
        }

        return samples;
    }
}
