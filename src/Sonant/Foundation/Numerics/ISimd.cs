namespace Sonant.Numerics;

/// <summary>
/// A SIMD register of floats, with operations that work lane by lane. Kernels are written once against this interface, and the
/// JIT compiler specialises them to each register width.
/// </summary>
internal interface ISimd<T>
    where T : struct, ISimd<T>
{
    /// <summary>The number of floats (lanes) in the register.</summary>
    static abstract int Count { get; }

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    /// <summary>Returns a register with <paramref name="value"/> in every lane.</summary>
    static abstract T Broadcast(float value);

    /// <summary>Returns left × right + addend, as a fused operation where the processor has one.</summary>
    static abstract T MultiplyAdd(T left, T right, T addend);

    /// <summary>Returns the larger value of each lane. The result for NaN depends on the processor.</summary>
    static abstract T Max(T left, T right);

    /// <summary>Returns the smaller value of each lane. The result for NaN depends on the processor.</summary>
    static abstract T Min(T left, T right);

    /// <summary>Returns the integer n for which a positive value equals 2ⁿ × m, with m between √½ and √2.</summary>
    static abstract T Exponent(T value);

    /// <summary>
    /// Shifts the lowest bits of each lane into the float's exponent field. Low bits that hold n + 127 give 2ⁿ.
    /// </summary>
    static abstract T ShiftIntoExponent(T value);

    /// <summary>
    /// Adds left × right to this register. Unlike <see cref="MultiplyAdd"/> it works in place, which lets the JIT compiler keep a
    /// running sum in one register.
    /// </summary>
    void AddProduct(T left, T right);
}
