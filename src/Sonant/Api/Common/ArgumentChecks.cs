using System.Runtime.CompilerServices;
using Sonant.Features;
using static System.FormattableString;

namespace Sonant;

/// <summary>
/// Checks the arguments and options of the public classes. An exception names the caller's own expression as the parameter.
/// </summary>
internal static class ArgumentChecks
{
    /// <summary>Throws if the value is NaN, below <paramref name="min"/> or above <paramref name="max"/>.</summary>
    public static void InRange(double value, double min, double max, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!(value >= min && value <= max))
        {
            throw new ArgumentOutOfRangeException(name, value, Invariant($"It must be from {min} to {max}."));
        }
    }

    /// <summary>Throws unless the front end can work at this sample rate, in hertz.</summary>
    public static void SampleRate(int value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!new FrontEndSettings { SampleRate = value }.IsValid)
        {
            throw new ArgumentOutOfRangeException(name, value, "It must be a multiple of 100 from 8000 to 48000.");
        }
    }

    /// <summary>Returns the exception for an enum value that is none of its type's members.</summary>
    public static ArgumentOutOfRangeException Undefined(Enum value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        new(name, value, $"It must be a member of {value.GetType().Name}.");
}
