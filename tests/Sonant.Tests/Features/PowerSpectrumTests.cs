using System.Numerics;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Tests.Features;

public sealed class PowerSpectrumTests
{
    [Theory]
    [InlineData(128, 400, 512, 32)]
    [InlineData(256, 199, 256, 7)]
    [InlineData(512, 1024, 1024, 30)]
    public void EveryWidthGivesTheFourierSumOfEachSignal(int bits, int length, int size, int count)
    {
        Matrix signals = new Random(1).Matrix(count, length);
        (var spectrum, var columns, var power) = (new PowerSpectrum(size), new Panel(length), new Panel((size / 2) + 1));
        columns.SetColumns(0, signals.View);

        spectrum.Compute(columns, power, (VectorWidth)bits);

        for (int bin = 0, signal = 0; bin < spectrum.BinCount; bin++, signal = bin % count)
        {
            Complex sum = Enumerable.Range(0, length).Aggregate(
                Complex.Zero, (total, i) =>
                    total + Complex.FromPolarCoordinates(signals[signal, i], -2 * Math.PI * bin * i / size));
            Assert.Equal(sum.Magnitude * sum.Magnitude, power[bin][signal], 1e-4 * length);
        }
    }
}
