using Sonant.IO;

namespace Sonant.Tests.Robustness;

/// <summary>A sound file, the way to damage it, and what reads it.</summary>
/// <param name="Path">The file, which each reading overwrites.</param>
/// <param name="Mutate">One of <see cref="ByteMutations"/> or <see cref="TextMutations"/>.</param>
/// <param name="Use">Reads the file at a path, uses the result once, and gives the problems that were not thrown.</param>
internal sealed record Subject(string Path, Func<byte[], Random, byte[]> Mutate, Func<string, IEnumerable<Problem>> Use)
{
    public byte[] Original { get; } = File.ReadAllBytes(Path);

    /// <summary>Puts <paramref name="file"/> in place of the original.</summary>
    public Func<IEnumerable<Problem>> Reading(byte[] file)
    {
        // Truncating a file on opening it makes some file systems wait for the disk.
        using FileStream stream = File.OpenWrite(Path);
        stream.Write(file);
        stream.SetLength(file.Length);
        return () => Use(Path);
    }
}
