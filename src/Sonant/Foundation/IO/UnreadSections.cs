namespace Sonant.IO;

/// <summary>The sections of a <see cref="SectionFile"/> that have not been read yet. Each section can be taken once.</summary>
internal sealed class UnreadSections(Dictionary<string, BinaryReader> readers)
{
    public IReadOnlyCollection<string> Names => readers.Keys;

    /// <summary>Takes a section that the file must have, and returns its reader.</summary>
    /// <exception cref="InvalidDataException">There is no such section.</exception>
    public BinaryReader Take(string name)
    {
        if (!readers.Remove(name, out BinaryReader? reader))
        {
            throw new InvalidDataException($"it has no section '{name}'");
        }

        return reader;
    }

    /// <summary>Takes a section that the file must have, and returns its bytes.</summary>
    public byte[] TakeBytes(string name)
    {
        BinaryReader reader = Take(name);
        return reader.ReadBytes((int)reader.BaseStream.Length);
    }

    /// <summary>Takes and parses a section, or returns the type's default value if the file has no such section.</summary>
    public T? TakeOptional<T>(string name, Func<BinaryReader, T> read) => readers.ContainsKey(name) ? read(Take(name)) : default;
}
