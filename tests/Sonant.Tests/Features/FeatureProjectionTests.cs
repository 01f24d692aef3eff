using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Tests.Features;

public sealed class FeatureProjectionTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(250)]
    public void DifferencesAreTheRegressionFormulaAppliedTwice(int frames)
    {
        Matrix statics = new Random(frames).Matrix(frames, 13);
        static double Slope(Func<int, double> track, int t) =>
            (track(t + 1) - track(t - 1) + (2 * (track(t + 2) - track(t - 2)))) / 10;

        Matrix features = FeatureProjection.Deltas(13, 2).Apply(statics);

        Assert.Equal((frames, 39), (features.RowCount, features.ColumnCount));
        for (int frame = 0; frame < frames; frame++)
        {
            for (int i = 0; i < 13; i++)
            {
                double Track(int t) => statics[Math.Clamp(t, 0, frames - 1), i];
                Assert.Equal(Track(frame), features[frame, i], 1e-5);
                Assert.Equal(Slope(Track, frame), features[frame, 13 + i], 1e-5);
                Assert.Equal(Slope(t => Slope(Track, t), frame), features[frame, 26 + i], 1e-5);
            }
        }
    }
}
