using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sonant.Numerics;

/// <summary>A 512-bit register of 16 floats. <see cref="ISimd{T}"/> describes the operations.</summary>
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
        new(Vector512.ConvertToSingle((value.lanes.AsInt32() - Vector512.Create(Simd.SqrtHalfBits)) >> Simd.MantissaBits));

    public static Simd512 ShiftIntoExponent(Simd512 value) => new((value.lanes.AsInt32() << Simd.MantissaBits).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Simd512 left, Simd512 right) =>
        lanes = Vector512.MultiplyAddEstimate(left.lanes, right.lanes, lanes);
}
