using System.Buffers.Binary;
using Sonant.Tests.Audio;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Robustness;

/// <summary>Seeded damage to binary files. Checksums are repaired, or none of it would reach the parsers.</summary>
internal static class ByteMutations
{
    private static readonly byte[][] Extremes =
    [
        .. new[] { 0, 1, -1, -2, 0xFFFF, 0x10000, 100_000_000, int.MaxValue, int.MinValue }.Select(each => Bytes(each)),
        .. new[] { float.NaN, float.PositiveInfinity, float.MaxValue, float.MinValue, 1e14f, -9e5f }.Select(each => Bytes(each)),
        .. new[] { double.NaN, double.MaxValue, double.Epsilon, 0, -1 }.Select(each => Bytes(each)),
        [0xFF, 0xFF, 0xFF, 0xFF, 0x07], // The largest varint.
    ];

    public static byte[] Plain(byte[] file, Random random) =>
        Enumerable.Range(0, random.Next(1, 4)).Aggregate(file, (bytes, _) => Edit(bytes, random));

    public static byte[] Ogg(byte[] file, Random random)
    {
        List<byte[]> pages = OggPages.Split(file);
        int page = random.Next(pages.Count);
        pages[page] = Enumerable.Range(0, random.Next(1, 4)).Aggregate(pages[page], (bytes, _) => Overwrite(bytes, random));
        return OggPages.Join(pages);
    }

    /// <summary>For a file in an <see cref="Envelope"/>. A small section is hit as often as a large one.</summary>
    public static byte[] Sealed(byte[] file, Random random)
    {
        string section = random.Pick([.. Envelope.Sections(file).Keys]);
        return random.Next(30) switch
        {
            0 => Envelope.With(file, section, _ => null),
            1 => Envelope.Around(file, Edit(file[Envelope.HeaderLength..^4], random)),
            2 => Edit(file, random),
            _ => Envelope.With(file, section, contents => Edit(contents, random)),
        };
    }

    /// <summary>One change, which may shorten or lengthen the bytes.</summary>
    public static byte[] Edit(byte[] bytes, Random random)
    {
        if (bytes.Length == 0)
        {
            return bytes;
        }

        int start = Place(bytes, random), end = Math.Min(bytes.Length, start + (1 << random.Next(7)));
        return random.Next(16) switch
        {
            0 => bytes[..start],
            1 => [.. bytes.AsSpan(..start), .. bytes.AsSpan(end..)],
            2 => [.. bytes.AsSpan(..end), .. bytes.AsSpan(start..)],
            _ => Overwrite(bytes, random),
        };
    }

    public static T Pick<T>(this Random random, T[] choices) => choices[random.Next(choices.Length)];

    private static byte[] Overwrite(byte[] original, Random random)
    {
        byte[] bytes = [.. original];
        Span<byte> place = bytes.AsSpan(Place(bytes, random));
        int length = 1 << random.Next(4);
        byte[] patch = random.Next(6) switch
        {
            0 => [(byte)(place[0] ^ (1 << random.Next(8)))],
            1 => [(byte)(place[0] + random.Next(-2, 3))],
            2 => [.. Enumerable.Range(0, length).Select(_ => (byte)random.Next(256))],
            3 => [.. Enumerable.Repeat(random.Pick<byte>([0, 0x7F, 0xFF, (byte)'9']), length)],
            _ => random.Pick(Extremes),
        };
        patch.AsSpan(0, Math.Min(patch.Length, place.Length)).CopyTo(place);
        return bytes;
    }

    // Most bytes are samples or weights. The structure lies at the two ends, and in what reads as a small int32.
    private static int Place(byte[] bytes, Random random)
    {
        int anywhere = random.Next(bytes.Length), near = random.Next(Math.Min(bytes.Length, 32 << random.Next(4)));
        return random.Next(6) switch
        {
            0 or 1 => near,
            2 => bytes.Length - 1 - near,
            3 => anywhere,
            _ => Enumerable.Range(anywhere, Math.Max(0, bytes.Length - anywhere - 3)).FirstOrDefault(
                at => bytes[at] != 0 && BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at)) is > -200 and < 0x10000, near),
        };
    }
}
