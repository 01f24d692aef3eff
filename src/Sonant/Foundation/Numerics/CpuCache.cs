using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Sonant.Numerics;

/// <summary>Prefetch hints, for loops that spend their time waiting for scattered memory.</summary>
internal static class CpuCache
{
    private const int FloatsPerCacheLine = 16;

    /// <summary>
    /// Starts loading the item's cache line. The address is never dereferenced, so it does no harm if the garbage collector moves
    /// the item.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch<T>(ref T item)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(ref item));
        }
    }

    /// <summary>Starts loading the cache lines of <paramref name="count"/> consecutive floats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(ref float first, int count)
    {
        for (int offset = 0; offset < count; offset += FloatsPerCacheLine)
        {
            Prefetch(ref Unsafe.Add(ref first, offset));
        }
    }
}
