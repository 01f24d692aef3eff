using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sonant.Numerics;

/// <summary>A 256-bit register of 8 floats. <see cref="ISimd{T}"/> describes the operations.</summary>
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
        new(Vector256.ConvertToSingle((value.lanes.AsInt32() - Vector256.Create(Simd.SqrtHalfBits)) >> Simd.MantissaBits));

    public static Simd256 ShiftIntoExponent(Simd256 value) => new((value.lanes.AsInt32() << Simd.MantissaBits).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Simd256 left, Simd256 right) =>
        lanes = Vector256.MultiplyAddEstimate(left.lanes, right.lanes, lanes);
}
