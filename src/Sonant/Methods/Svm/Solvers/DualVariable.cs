using System.Runtime.CompilerServices;

namespace Sonant.Svm;

/// <summary>
/// One variable βᵢ of an SVM's dual problem, which is to maximise Σ pᵢ βᵢ − ½ Σ βᵢ βⱼ Qᵢⱼ with each β within its bounds and
/// their sum fixed. <see cref="DualMatrix"/> defines Q. The linear term p enters only through the initial gradients.
/// </summary>
/// <param name="Point">The index of the variable's training point in the <see cref="KernelPoints"/>.</param>
/// <param name="Sign">The point's class label, 1 or −1.</param>
/// <param name="LowerBound">The minimum value.</param>
/// <param name="UpperBound">The maximum value.</param>
internal record struct DualVariable(int Point, float Sign, float LowerBound, float UpperBound)
{
    public double Value { get; set; }

    /// <summary>The derivative of the objective with respect to this variable, pᵢ − Σ βⱼ Qᵢⱼ.</summary>
    public float Gradient { get; set; }

    public readonly bool CanIncrease => Value < UpperBound;

    public readonly bool CanDecrease => Value > LowerBound;

    /// <summary>True if the value is strictly between its bounds.</summary>
    public readonly bool IsFree => CanIncrease && CanDecrease;

    /// <summary>
    /// Returns the highest gradient among the variables that can increase, and the lowest among those that can decrease.
    /// High − Low is the violation of the optimality (KKT) conditions, and is at most 0 at the optimum.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (float High, float Low) GradientExtremes(ReadOnlySpan<DualVariable> variables)
    {
        float high = float.NegativeInfinity;
        float low = float.PositiveInfinity;
        foreach (ref readonly DualVariable variable in variables)
        {
            if (variable.Gradient > high && variable.CanIncrease)
            {
                high = variable.Gradient;
            }

            if (variable.Gradient < low && variable.CanDecrease)
            {
                low = variable.Gradient;
            }
        }

        return (high, low);
    }
}
