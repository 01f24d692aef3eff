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

/// <summary>
/// Chooses the SIMD register width for this processor, and moves floats between memory and <see cref="ISimd{T}"/> registers.
/// </summary>
internal static class Simd
{
    /// <summary>The number of floats in the widest register of any processor.</summary>
    public const int MaxLanes = 16;

    /// <summary>The bit pattern of the float √½.</summary>
    public const int SqrtHalfBits = 0x3F3504F3;

    /// <summary>The number of mantissa bits in a float. The exponent field lies just above them.</summary>
    public const int MantissaBits = 23;

    /// <summary>The widest registers that this processor runs at full speed.</summary>
    public static readonly VectorWidth NativeWidth = DetectNativeWidth();

    /// <summary>Rounds <paramref name="count"/> up to a multiple of <see cref="MaxLanes"/>.</summary>
    public static int PaddedLength(int count) => (count + MaxLanes - 1) / MaxLanes * MaxLanes;

    /// <summary>Views a row as whole vectors. The row must have been padded to <see cref="PaddedLength"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<float>> AsVectors(Span<float> row) => MemoryMarshal.Cast<float, Vector<float>>(row);

    /// <summary>
    /// Loads a register from <paramref name="offset"/> floats past the source. The caller must have checked the bounds of its
    /// whole loop.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Load<T>(ref float source, nint offset)
        where T : struct, ISimd<T> => Unsafe.ReadUnaligned<T>(ref Unsafe.As<float, byte>(ref Unsafe.Add(ref source, offset)));

    /// <summary>
    /// Stores a register at <paramref name="offset"/> floats past the target. The caller must have checked the bounds of its
    /// whole loop.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store<T>(T value, ref float target, nint offset)
        where T : struct, ISimd<T> =>
            Unsafe.WriteUnaligned(ref Unsafe.As<float, byte>(ref Unsafe.Add(ref target, offset)), value);

    private static VectorWidth DetectNativeWidth()
    {
        if (Vector512.IsHardwareAccelerated)
        {
            return VectorWidth.Bits512;
        }

        return Vector256.IsHardwareAccelerated ? VectorWidth.Bits256 : VectorWidth.Bits128;
    }
}
