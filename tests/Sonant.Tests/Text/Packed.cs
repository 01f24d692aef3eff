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

    /// <summary>Every cut is refused. Every altered byte is refused or gives something usable. None takes much memory.</summary>
    public static void AssertSurvivesDamage<T>(byte[] bytes, Func<BinaryReader, T> read, Action<T> use)
    {
        bool Refused(byte[] damaged)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            try
            {
                use(read(new BinaryReader(new MemoryStream(damaged))));
                return false;
            }
            catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
            {
                Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
                return true;
            }
        }

        for (int i = 0; i < bytes.Length; i++)
        {
            Assert.True(Refused(bytes[..i]));
            foreach (int value in new[] { 0, 0x7F, 0xFF, bytes[i] ^ 1, bytes[i] + 2 })
            {
                Refused([.. bytes[..i], (byte)value, .. bytes[(i + 1)..]]);
            }
        }
    }
}
