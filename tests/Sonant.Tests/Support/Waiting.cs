using System.Diagnostics;

namespace Sonant.Tests.Support;

internal static class Waiting
{
    /// <summary>The limit guards against a hang, and is no measure of speed.</summary>
    public static void Until(Func<bool> holds)
    {
        for (var clock = Stopwatch.StartNew(); !holds(); Thread.Sleep(50))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(3), "What was awaited did not happen.");
        }
    }
}
