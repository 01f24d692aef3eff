using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Sonant.Numerics;

/// <summary>The register sizes that the kernels are compiled for.</summary>
internal enum VectorWidth
{
    Bits128 = 128,
    Bits256 = 256,
    Bits512 = 512,
}

/// <summary>A register of floats. Kernels are written once against this, and the JIT specialises them to each width.</summary>
internal interface ISimd<T>
    where T : struct, ISimd<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T Broadcast(float value);

    /// <summary>left × right + addend, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T left, T right, T addend);

    /// <summary>The result for NaN depends on the processor.</summary>
    static abstract T Max(T left, T right);

    /// <summary>The result for NaN depends on the processor.</summary>
    static abstract T Min(T left, T right);

    /// <summary>The n for which a positive value is 2ⁿ times something from √½ to √2.</summary>
    static abstract T Exponent(T value);

    /// <summary>Moves the lowest bits of each lane into its exponent field.</summary>
    static abstract T ShiftIntoExponent(T value);

    /// <summary><see cref="MultiplyAdd"/> in place, which lets the JIT keep a running sum in one register.</summary>
    void AddProduct(T left, T right);
}

internal static class Simd
{
    /// <summary>The floats in the widest register of any processor.</summary>
    public const int MaxLanes = 16;

    /// <summary>The bits of the float √½.</summary>
    public const int SqrtHalfBits = 0x3F3504F3;

    /// <summary>The widest registers that this processor runs at full speed.</summary>
    public static readonly VectorWidth NativeWidth =
        Vector512.IsHardwareAccelerated ? VectorWidth.Bits512
        : Vector256.IsHardwareAccelerated ? VectorWidth.Bits256
        : VectorWidth.Bits128;

    /// <summary>The least multiple of <see cref="MaxLanes"/> that holds <paramref name="count"/> floats.</summary>
    public static int PaddedLength(int count) => (count + MaxLanes - 1) / MaxLanes * MaxLanes;

    /// <summary>A padded row as whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<float>> AsVectors(Span<float> row) => MemoryMarshal.Cast<float, Vector<float>>(row);

    /// <summary>Unchecked: the caller has checked the bounds of its whole loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Load<T>(ref float source, nint offset)
        where T : struct, ISimd<T> => Unsafe.ReadUnaligned<T>(ref Unsafe.As<float, byte>(ref Unsafe.Add(ref source, offset)));

    /// <summary>Unchecked: the caller has checked the bounds of its whole loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store<T>(T value, ref float target, nint offset)
        where T : struct, ISimd<T> =>
            Unsafe.WriteUnaligned(ref Unsafe.As<float, byte>(ref Unsafe.Add(ref target, offset)), value);
}

internal struct Simd128(Vector128<float> lanes) : ISimd<Simd128>
{
    private Vector128<float> lanes = lanes;

    public static int Count => Vector128<float>.Count;

    public static Simd128 operator +(Simd128 left, Simd128 right) => new(left.lanes + right.lanes);

    public static Simd128 operator -(Simd128 left, Simd128 right) => new(left.lanes - right.lanes);

    public static Simd128 operator *(Simd128 left, Simd128 right) => new(left.lanes * right.lanes);

    public static Simd128 operator /(Simd128 left, Simd128 right) => new(left.lanes / right.lanes);

    public static Simd128 Broadcast(float value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 MultiplyAdd(Simd128 left, Simd128 right, Simd128 addend) =>
        new(Vector128.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    public static Simd128 Max(Simd128 left, Simd128 right) => new(Vector128.MaxNative(left.lanes, right.lanes));

    public static Simd128 Min(Simd128 left, Simd128 right) => new(Vector128.MinNative(left.lanes, right.lanes));

    public static Simd128 Exponent(Simd128 value) =>
        new(Vector128.ConvertToSingle((value.lanes.AsInt32() - Vector128.Create(Simd.SqrtHalfBits)) >> 23));

    public static Simd128 ShiftIntoExponent(Simd128 value) => new((value.lanes.AsInt32() << 23).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Simd128 left, Simd128 right) =>
        lanes = Vector128.MultiplyAddEstimate(left.lanes, right.lanes, lanes);
}

internal struct Simd256(Vector256<float> lanes) : ISimd<Simd256>
{
    private Vector256<float> lanes = lanes;

    public static int Count => Vector256<float>.Count;

    public static Simd256 operator +(Simd256 left, Simd256 right) => new(left.lanes + right.lanes);

    public static Simd256 operator -(Simd256 left, Simd256 right) => new(left.lanes - right.lanes);

    public static Simd256 operator *(Simd256 left, Simd256 right) => new(left.lanes * right.lanes);

    public static Simd256 operator /(Simd256 left, Simd256 right) => new(left.lanes / right.lanes);

    public static Simd256 Broadcast(float value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 MultiplyAdd(Simd256 left, Simd256 right, Simd256 addend) =>
        new(Vector256.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    public static Simd256 Max(Simd256 left, Simd256 right) => new(Vector256.MaxNative(left.lanes, right.lanes));

    public static Simd256 Min(Simd256 left, Simd256 right) => new(Vector256.MinNative(left.lanes, right.lanes));

    public static Simd256 Exponent(Simd256 value) =>
        new(Vector256.ConvertToSingle((value.lanes.AsInt32() - Vector256.Create(Simd.SqrtHalfBits)) >> 23));

    public static Simd256 ShiftIntoExponent(Simd256 value) => new((value.lanes.AsInt32() << 23).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Simd256 left, Simd256 right) =>
        lanes = Vector256.MultiplyAddEstimate(left.lanes, right.lanes, lanes);
}

internal struct Simd512(Vector512<float> lanes) : ISimd<Simd512>
{
    private Vector512<float> lanes = lanes;

    public static int Count => Vector512<float>.Count;

    public static Simd512 operator +(Simd512 left, Simd512 right) => new(left.lanes + right.lanes);

    public static Simd512 operator -(Simd512 left, Simd512 right) => new(left.lanes - right.lanes);

    public static Simd512 operator *(Simd512 left, Simd512 right) => new(left.lanes * right.lanes);

    public static Simd512 operator /(Simd512 left, Simd512 right) => new(left.lanes / right.lanes);

    public static Simd512 Broadcast(float value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 MultiplyAdd(Simd512 left, Simd512 right, Simd512 addend) =>
        new(Vector512.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    public static Simd512 Max(Simd512 left, Simd512 right) => new(Vector512.MaxNative(left.lanes, right.lanes));

    public static Simd512 Min(Simd512 left, Simd512 right) => new(Vector512.MinNative(left.lanes, right.lanes));

    public static Simd512 Exponent(Simd512 value) =>
        new(Vector512.ConvertToSingle((value.lanes.AsInt32() - Vector512.Create(Simd.SqrtHalfBits)) >> 23));

    public static Simd512 ShiftIntoExponent(Simd512 value) => new((value.lanes.AsInt32() << 23).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Simd512 left, Simd512 right) =>
        lanes = Vector512.MultiplyAddEstimate(left.lanes, right.lanes, lanes);
}
