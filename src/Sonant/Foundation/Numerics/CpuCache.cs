using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Sonant.Numerics;

/// <summary>Hints for loops whose time goes to scattered memory.</summary>
internal static class CpuCache
{
    /// <summary>Starts loading the item's cache line. The address is never read, so it does no harm if the item moves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch<T>(ref T item)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(ref item));
        }
    }

    /// <summary>The same for this many floats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(ref float first, int count)
    {
        for (int at = 0; at < count; at += Simd.MaxLanes)
        {
            Prefetch(ref Unsafe.Add(ref first, at));
        }
    }
}
