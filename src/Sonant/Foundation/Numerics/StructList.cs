using System.Runtime.CompilerServices;

namespace Sonant.Numerics;

/// <summary>A list of structs for hot loops: elements are reached by reference, and clearing keeps the memory.</summary>
internal sealed class StructList<T>(int capacity = 64)
    where T : struct
{
    private T[] items = new T[capacity];

    public int Count { get; private set; }

    public Span<T> Span => items.AsSpan(0, Count);

    public ReadOnlyMemory<T> Memory => items.AsMemory(0, Count);

    /// <summary>A reference to an element, which stays valid until the list next grows.</summary>
    public ref T this[int index] => ref items[index];

    /// <summary>Appends an element, and returns its index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(in T item)
    {
        if (Count == items.Length)
        {
            Grow(Count + 1);
        }

        items[Count] = item;
        return Count++;
    }

    /// <summary>Appends elements whose values are undefined, and returns them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Extend(int count)
    {
        if (Count + count > items.Length)
        {
            Grow(Count + count);
        }

        Count += count;
        return items.AsSpan(Count - count, count);
    }

    /// <summary>
    /// Replaces the contents by <paramref name="count"/> elements whose values are undefined, and returns them.
    /// </summary>
    public Span<T> Reset(int count)
    {
        Clear();
        return Extend(count);
    }

    /// <summary>Keeps at most the first <paramref name="count"/> elements.</summary>
    public void Truncate(int count) => Count = Math.Min(Count, count);

    public void Clear() => Count = 0;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow(int minCapacity)
    {
        long doubledCapacity = Math.Min(Array.MaxLength, items.Length * 2L);
        Array.Resize(ref items, (int)Math.Max(minCapacity, doubledCapacity));
    }
}
