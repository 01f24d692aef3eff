namespace Sonant.Tests.Text;

/// <summary>Checks of what lexicons and language models write into a model file.</summary>
internal static class Packed
{
    public static byte[] Bytes(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }

    /// <summary>Reads the bytes, which must be used up exactly, since other sections follow them in a model file.</summary>
    public static T RoundTrip<T>(Action<BinaryWriter> write, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream([.. Bytes(write), 42]));
        T value = read(reader);
        Assert.Equal([42], reader.ReadBytes(2));
        return value;
    }
}
