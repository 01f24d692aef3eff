using System.Runtime.CompilerServices;
using Sonant.Features;

namespace Sonant;

/// <summary>Checks of the options that the public classes take.</summary>
internal static class ArgumentChecks
{
    public static void InRange(double value, double least, double most, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!(value >= least && value <= most))
        {
            throw new ArgumentOutOfRangeException(
                name, value, FormattableString.Invariant($"It must be from {least} to {most}."));
        }
    }

    public static void SampleRate(int value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!new FrontEndSettings { SampleRate = value }.IsValid)
        {
            throw new ArgumentOutOfRangeException(name, value, "It must be a multiple of 100 from 8000 to 48000.");
        }
    }
}
