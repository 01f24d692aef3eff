namespace Sonant.Numerics;

/// <summary>
/// An inverted index over a list of small integer keys: it gives the positions at which each key occurs. It is built by a stable
/// counting sort.
/// </summary>
internal sealed class BucketIndex
{
    // The positions of key k are positions[starts[k]..starts[k + 1]].
    private readonly int[] starts;
    private readonly int[] positions;

    /// <summary>Indexes <paramref name="keys"/>, each of which is at least 0 and below <paramref name="keyCount"/>.</summary>
    public BucketIndex(ReadOnlySpan<int> keys, int keyCount)
    {
        starts = new int[keyCount + 1];
        positions = new int[keys.Length];
        foreach (int key in keys)
        {
            starts[key]++;
        }

        // The running total turns each bucket's size into its end.
        for (int key = 1; key <= keyCount; key++)
        {
            starts[key] += starts[key - 1];
        }

        // Each bucket is filled from its end backwards, which leaves its entry in starts pointing at its beginning.
        for (int position = keys.Length - 1; position >= 0; position--)
        {
            int slot = --starts[keys[position]];
            positions[slot] = position;
        }
    }

    /// <summary>The positions at which <paramref name="key"/> occurs, in ascending order.</summary>
    public ReadOnlySpan<int> this[int key] => positions.AsSpan(starts[key]..starts[key + 1]);
}
