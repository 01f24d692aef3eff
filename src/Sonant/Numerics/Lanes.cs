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
internal interface ILanes<T>
    where T : struct, ILanes<T>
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

internal static class Lanes
{
    /// <summary>The floats in the widest register of any processor.</summary>
    public const int Most = 16;

    /// <summary>The bits of the float √½.</summary>
    public const int RootOfHalf = 0x3F3504F3;

    /// <summary>The widest registers that this processor runs at full speed.</summary>
    public static readonly VectorWidth Widest =
        Vector512.IsHardwareAccelerated ? VectorWidth.Bits512
        : Vector256.IsHardwareAccelerated ? VectorWidth.Bits256
        : VectorWidth.Bits128;

    /// <summary>The least multiple of <see cref="Most"/> that holds <paramref name="count"/> floats.</summary>
    public static int Padded(int count) => (count + Most - 1) / Most * Most;

    /// <summary>A padded row as whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<float>> Of(Span<float> row) => MemoryMarshal.Cast<float, Vector<float>>(row);

    /// <summary>Unchecked: the caller has checked the bounds of its whole loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Load<T>(ref float source, nint offset)
        where T : struct, ILanes<T> => Unsafe.ReadUnaligned<T>(ref Unsafe.As<float, byte>(ref Unsafe.Add(ref source, offset)));

    /// <summary>Unchecked: the caller has checked the bounds of its whole loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store<T>(T value, ref float target, nint offset)
        where T : struct, ILanes<T> =>
            Unsafe.WriteUnaligned(ref Unsafe.As<float, byte>(ref Unsafe.Add(ref target, offset)), value);
}

internal struct Lanes128(Vector128<float> lanes) : ILanes<Lanes128>
{
    private Vector128<float> lanes = lanes;

    public static int Count => Vector128<float>.Count;

    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left.lanes + right.lanes);

    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left.lanes - right.lanes);

    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left.lanes * right.lanes);

    public static Lanes128 operator /(Lanes128 left, Lanes128 right) => new(left.lanes / right.lanes);

    public static Lanes128 Broadcast(float value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 left, Lanes128 right, Lanes128 addend) =>
        new(Vector128.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    public static Lanes128 Max(Lanes128 left, Lanes128 right) => new(Vector128.MaxNative(left.lanes, right.lanes));

    public static Lanes128 Min(Lanes128 left, Lanes128 right) => new(Vector128.MinNative(left.lanes, right.lanes));

    public static Lanes128 Exponent(Lanes128 value) =>
        new(Vector128.ConvertToSingle((value.lanes.AsInt32() - Vector128.Create(Lanes.RootOfHalf)) >> 23));

    public static Lanes128 ShiftIntoExponent(Lanes128 value) => new((value.lanes.AsInt32() << 23).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Lanes128 left, Lanes128 right) =>
        lanes = Vector128.MultiplyAddEstimate(left.lanes, right.lanes, lanes);
}

internal struct Lanes256(Vector256<float> lanes) : ILanes<Lanes256>
{
    private Vector256<float> lanes = lanes;

    public static int Count => Vector256<float>.Count;

    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left.lanes + right.lanes);

    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left.lanes - right.lanes);

    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left.lanes * right.lanes);

    public static Lanes256 operator /(Lanes256 left, Lanes256 right) => new(left.lanes / right.lanes);

    public static Lanes256 Broadcast(float value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 left, Lanes256 right, Lanes256 addend) =>
        new(Vector256.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    public static Lanes256 Max(Lanes256 left, Lanes256 right) => new(Vector256.MaxNative(left.lanes, right.lanes));

    public static Lanes256 Min(Lanes256 left, Lanes256 right) => new(Vector256.MinNative(left.lanes, right.lanes));

    public static Lanes256 Exponent(Lanes256 value) =>
        new(Vector256.ConvertToSingle((value.lanes.AsInt32() - Vector256.Create(Lanes.RootOfHalf)) >> 23));

    public static Lanes256 ShiftIntoExponent(Lanes256 value) => new((value.lanes.AsInt32() << 23).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Lanes256 left, Lanes256 right) =>
        lanes = Vector256.MultiplyAddEstimate(left.lanes, right.lanes, lanes);
}

internal struct Lanes512(Vector512<float> lanes) : ILanes<Lanes512>
{
    private Vector512<float> lanes = lanes;

    public static int Count => Vector512<float>.Count;

    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.lanes + right.lanes);

    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.lanes - right.lanes);

    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.lanes * right.lanes);

    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left.lanes / right.lanes);

    public static Lanes512 Broadcast(float value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    public static Lanes512 Max(Lanes512 left, Lanes512 right) => new(Vector512.MaxNative(left.lanes, right.lanes));

    public static Lanes512 Min(Lanes512 left, Lanes512 right) => new(Vector512.MinNative(left.lanes, right.lanes));

    public static Lanes512 Exponent(Lanes512 value) =>
        new(Vector512.ConvertToSingle((value.lanes.AsInt32() - Vector512.Create(Lanes.RootOfHalf)) >> 23));

    public static Lanes512 ShiftIntoExponent(Lanes512 value) => new((value.lanes.AsInt32() << 23).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Lanes512 left, Lanes512 right) =>
        lanes = Vector512.MultiplyAddEstimate(left.lanes, right.lanes, lanes);
}
