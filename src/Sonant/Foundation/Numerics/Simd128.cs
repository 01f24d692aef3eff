using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sonant.Numerics;

/// <summary>A 128-bit register of 4 floats. <see cref="ISimd{T}"/> describes the operations.</summary>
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
        new(Vector128.ConvertToSingle((value.lanes.AsInt32() - Vector128.Create(Simd.SqrtHalfBits)) >> Simd.MantissaBits));

    public static Simd128 ShiftIntoExponent(Simd128 value) => new((value.lanes.AsInt32() << Simd.MantissaBits).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Simd128 left, Simd128 right) =>
        lanes = Vector128.MultiplyAddEstimate(left.lanes, right.lanes, lanes);
}
