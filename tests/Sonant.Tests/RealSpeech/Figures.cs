namespace Sonant.Tests.RealSpeech;

/// <summary>
/// Assertions on measured figures, which also go to the test's output. Other processors round differently and so train slightly
/// different models, so a test asks for at most about half of the gain that was measured.
/// </summary>
internal static class Figures
{
    /// <summary>Asserts that an error rate is below its baseline by the fraction <paramref name="minGain"/> or more.</summary>
    public static void AssertGain(double baseline, double error, double minGain)
    {
        double gain = 1 - (error / baseline);
        Check(gain >= minGain, $"The error went from {baseline:F2} to {error:F2}, a gain of {gain:P1}; {minGain:P0} is needed.");
    }

    public static void AssertAtLeast(string name, double value, double min) =>
        Check(value >= min, $"{name} is {value:F2}, and must be at least {min:F2}.");

    public static void AssertAtMost(string name, double value, double max) =>
        Check(value <= max, $"{name} is {value:F2}, and must be at most {max:F2}.");

    private static void Check(bool holds, string message)
    {
        TestContext.Current.TestOutputHelper?.WriteLine(message);
        Assert.True(holds, message);
    }
}
