using System.Runtime.CompilerServices;

namespace Sonant.Svm;

/// <summary>
/// A variable of the dual problem: maximise Σ pᵢ βᵢ − ½ Σ βᵢ βⱼ Qᵢⱼ, with each β within its bounds and their sum fixed.
/// </summary>
/// <param name="Point">Its row of the <see cref="KernelPoints"/>.</param>
/// <param name="Sign">Its class, 1 or −1.</param>
/// <param name="LowerBound">The least value.</param>
/// <param name="UpperBound">The greatest value.</param>
internal record struct DualVariable(int Point, float Sign, float LowerBound, float UpperBound)
{
    public double Value { get; set; }

    /// <summary>That of the objective, pᵢ − Σ βⱼ Qᵢⱼ.</summary>
    public float Gradient { get; set; }

    public readonly bool CanIncrease => Value < UpperBound;

    public readonly bool CanDecrease => Value > LowerBound;

    public readonly bool IsFree => CanIncrease && CanDecrease;

    /// <summary>
    /// The highest gradient of those that can rise, and the lowest of those that can fall. They meet at the optimum.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (float High, float Low) GradientExtremes(ReadOnlySpan<DualVariable> variables)
    {
        (float high, float low) = (float.NegativeInfinity, float.PositiveInfinity);
        foreach (ref readonly DualVariable each in variables)
        {
            high = each.Gradient > high && each.CanIncrease ? each.Gradient : high;
            low = each.Gradient < low && each.CanDecrease ? each.Gradient : low;
        }

        return (high, low);
    }
}

/// <summary>The matrix Q of a dual problem.</summary>
/// <param name="Gamma">That of the kernel K.</param>
/// <param name="Ridge">
/// 0 for the usual machine, whose Q is K. Otherwise 1 / C of an enclosing ball, whose Q is yᵢ yⱼ (Kᵢⱼ + 1) with this added to
/// the diagonal.
/// </param>
internal readonly record struct DualMatrix(float Gamma, float Ridge = 0)
{
    public bool IsEnclosingBall => Ridge > 0;
}
