using Sonant.Audio;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Tests.Corpora;

public sealed class UtteranceTests
{
    // Two seconds in which each sample tells its own index.
    private static readonly Waveform Ramp = new(Enumerable.Range(0, 16_000).Select(i => i / 16_384f).ToArray(), 8000);
    private static readonly Utterance Whole = new("u1", "anna", Recording.FromWaveform(Ramp, "ramp"));

    [Theory]
    [InlineData(0, null, 0, 16_000)]
    [InlineData(0.29, 0.57, 2320, 2240)]
    [InlineData(1.5, null, 12_000, 4000)]
    [InlineData(1.5, 2.5, 12_000, 4000)]
    public void CutsToTheNearestSample(double start, double? end, int first, int count)
    {
        Waveform cut = (Whole with { Start = start, End = end }).ExtractSegment(Ramp);
        Assert.Equal((first / 16_384f, count), (cut.Samples.Span[0], cut.Samples.Length));
    }

    [Theory]
    [InlineData(2, null, "starts at 2 s, but the recording lasts 2 s")]
    [InlineData(1e30, null, "but the recording lasts 2 s")]
    [InlineData(1, 2.51, "ends at 2.51 s")]
    [InlineData(-1, 1.0, "not a stretch")]
    [InlineData(1, 1.0, "not a stretch")]
    [InlineData(double.NaN, null, "not a stretch")]
    public void RefusesASegmentOutsideTheRecording(double start, double? end, string cause)
    {
        Utterance segment = Whole with { Start = start, End = end };
        Problem problem = Assert.Throws<InputException>(() => segment.ExtractSegment(Ramp)).Problem;
        Assert.Equal("ramp (u1)", problem.Source);
        Assert.Contains(cause, problem.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void SamplesInMemoryAreResampledOnRequest()
    {
        Assert.Equal("ramp", Whole.Source);
        Assert.Equal(16_000, Whole.Recording.Read().Samples.Length);
        Assert.Equal(32_000, Whole.Recording.Read(16_000).Samples.Length);
        Assert.Equal(2, Whole.Recording.ReadInfo().Duration);
    }
}
