using NLayer;

namespace Sonant.Tests.Audio.Codecs;

/// <summary>
/// The MP3 reader completes a private table of NLayer by reflection, and does nothing if it does not find the table. Without that
/// patch, a sharp onset can decode far beyond full scale. The fixture is bursts of noise that peak at 0.5.
/// </summary>
public sealed class NLayerPatchTests
{
    private static readonly string Onsets = Recordings.FixturePath("onsets-44100.mp3");

    [Fact]
    public void ThePatchKeepsSharpOnsetsAtTheirLevel() => Assert.InRange(Recordings.SamplesOf(Onsets).Max(Math.Abs), 0.45, 0.7);

    // If this fails after an upgrade, NLayer has been corrected and the patch can go.
    [Fact]
    public void NLayerAloneDecodesThemFarBeyondFullScale()
    {
        using var file = new MpegFile(Onsets);
        float[] samples = new float[44_100];

        int count = file.ReadSamples(samples, 0, samples.Length);

        Assert.InRange(samples[..count].Max(Math.Abs), 10, 100);
    }
}
