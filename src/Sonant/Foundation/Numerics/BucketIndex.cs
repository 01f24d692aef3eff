namespace Sonant.Numerics;

/// <summary>The positions of a list, grouped by the small number that each holds: a stable counting sort.</summary>
internal sealed class BucketIndex
{
    private readonly int[] starts;
    private readonly int[] positions;

    /// <summary>Groups by <paramref name="keys"/>, which run from 0 to below <paramref name="keyCount"/>.</summary>
    public BucketIndex(ReadOnlySpan<int> keys, int keyCount)
    {
        starts = new int[keyCount + 1];
        positions = new int[keys.Length];
        foreach (int key in keys)
        {
            starts[key]++;
        }

        for (int key = 1; key <= keyCount; key++)
        {
            starts[key] += starts[key - 1];
        }

        for (int position = keys.Length - 1; position >= 0; position--)
        {
            positions[--starts[keys[position]]] = position;
        }
    }

    public ReadOnlySpan<int> this[int key] => positions.AsSpan(starts[key]..starts[key + 1]);
}
