using Sonant.Audio;
using Sonant.IO;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio;

/// <summary>A damaged file is read or refused, with no other exception, hang or huge allocation.</summary>
public sealed class MutationTests
{
    private const int Trials = 150;

    public static TheoryData<string> Names =>
    [
        "wav", "sphere", "mono-16000.flac", "stereo-44100.flac", "mono-16000.opus", "four-48000.opus",
        "mono-16000.ogg", "stereo-44100.ogg", "lavc-16000.mp3", "stereo-44100.mp3",
    ];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task AMutatedFileIsReadOrRefused(string name)
    {
        byte[] original = Original(name);
        IEnumerable<byte[]> files = Enumerable.Range(0, Trials).Select(seed => Mutate(original, new Random(seed)));
        int refused = await Task.Run(() => files.Count(IsRefused)).WaitAsync(TimeSpan.FromMinutes(2));
        Assert.InRange(refused, 1, Trials);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AFileCutAnywhereIsRefused(string name)
    {
        byte[] file = Original(name);
        for (int missing = 1; missing <= file.Length; missing += 1 + Math.Min(missing, file.Length - missing) / 8)
        {
            Assert.True(IsRefused(file[..^missing]), $"It was read without its last {missing} bytes.");
        }
    }

    private static byte[] Original(string name) => name switch
    {
        "wav" => Wav(Format(channels: 2), Chunk("LIST", [1, 2, 3]), Chunk("data", Pcm16(Chirp.Samples(4000)))),
        "sphere" => Sphere(
            Pcm16(Chirp.Samples(4000)),
            "sample_rate -i 16000", "sample_count -i 500", "channel_count -i 2", "sample_byte_format -s2 01"),
        _ => Fixture(name),
    };

    private static byte[] Mutate(byte[] original, Random random)
    {
        // Ogg pages get new checksums, or no damage would reach the codecs.
        bool isOgg = original.AsSpan().StartsWith("OggS"u8);
        List<byte[]> parts = isOgg ? OggPages.Split(original) : [[.. original]];
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            byte[] part = parts[random.Next(parts.Count)];
            Span<byte> place = part.AsSpan(random.Next(random.Next(2) == 0 ? Math.Min(128, part.Length) : part.Length));
            place = place[..Math.Min(place.Length, 1 << random.Next(4))];
            switch (random.Next(4))
            {
                case 0:
                    place[0] ^= (byte)(1 << random.Next(8));
                    break;
                case 1:
                    random.NextBytes(place);
                    break;
                default:
                    place.Fill(random.GetItems<byte>([0, 0x7F, 0xFF, (byte)'9'], 1)[0]);
                    break;
            }
        }

        return isOgg ? OggPages.Join(parts) : parts[0];
    }

    // A file that would be left to ffmpeg counts as refused.
    private static bool IsRefused(byte[] file)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            using IAudioDecoder? decoder = AudioFormats.OpenManaged(new MemoryStream(file), "take", preferredRate: 16000);
            return decoder is null || new MonoReader(decoder, "take", new AudioOptions()).ReadToEnd(file.Length).IsEmpty;
        }
        catch (InputException)
        {
            return true;
        }
        finally
        {
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 64 << 20);
        }
    }
}
