using System.Text;
using Sonant.Audio;
using Sonant.IO;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio.Codecs;

public sealed class PlaylistTests
{
    private const string Hls = "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nother.m4a\n#EXT-X-ENDLIST\n";
    private const string Concat = "ffconcat version 1.0\nfile other.m4a\n";

    private const string Dash = """
        <?xml version="1.0"?>
        <MPD xmlns="urn:mpeg:dash:schema:mpd:2011" profiles="urn:mpeg:dash:profile:isoff-on-demand:2011" type="static"
        mediaPresentationDuration="PT1S"><Period><AdaptationSet mimeType="audio/mp4"><Representation id="0" bandwidth="1">
        <BaseURL>other.m4a</BaseURL></Representation></AdaptationSet></Period></MPD>
        """;

    [Theory]
    [InlineData("list.mp3", Hls)]
    [InlineData("list.m3u8", Hls)]
    [InlineData("list.mp3", Concat)]
    [InlineData("list.wav", Concat)]
    [InlineData("list.mp4", Dash)]
    public void APlaylistIsRefusedWithOrWithoutATag(string name, string playlist)
    {
        using var scratch = new Scratch();
        Ffmpeg("-i", FixturePath("mono-16000.flac"), scratch.PathOf("other.m4a"));
        byte[] text = Encoding.UTF8.GetBytes(playlist);
        byte[] emptyTag = [.. "ID3"u8, 3, 0, 0, 0, 0, 0, 0];
        string CauseOf(byte[] file) =>
            Assert.Throws<InputException>(() => Waveform.Read(scratch.Write(name, file))).Problem.Cause;

        Assert.Equal("this is text, not audio", CauseOf(text));

        // Newer versions of ffmpeg do not even recognise some playlists under another extension.
        Assert.Matches("^this is (a playlist|not audio in a known format)", CauseOf([.. emptyTag, .. text]));
    }

    [Theory]
    [InlineData("a.aac")]
    [InlineData("a.ac3")]
    [InlineData("a.au")]
    [InlineData("a.avi")]
    [InlineData("a.caf")]
    [InlineData("a.mp2")]
    [InlineData("a.w64")]
    [InlineData("a.webm")]
    [InlineData("a.wma")]
    [InlineData("a.wv")]
    public void RealContainersAreRead(string name)
    {
        using var scratch = new Scratch();
        Ffmpeg("-i", FixturePath("stereo-44100.flac"), scratch.PathOf(name));
        Assert.InRange(Waveform.Read(scratch.PathOf(name)).Duration, 0.2, 0.35);
    }

    [Fact]
    public void ATemporaryCopyCanBeOpenedByAReaderThatDoesNotShareDeletion()
    {
        string path;
        using (FileStream copy = TemporaryFile.CopyFrom(new MemoryStream([7]), "take", 10, CancellationToken.None))
        {
            path = copy.Name;
            copy.Flush();
            using var reader = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            Assert.Equal(7, reader.ReadByte());
        }

        Assert.False(File.Exists(path));
    }
}
