namespace Sonant.Benchmarks;

/// <summary>Lets a table ask for data that it can do without.</summary>
internal static class MissingData
{
    /// <summary>Returns the data, or null if the experiment lacks it.</summary>
    public static T? OrNull<T>(Func<T> get)
        where T : class
    {
        try
        {
            return get();
        }
        catch (MissingDataException)
        {
            return null;
        }
    }
}
