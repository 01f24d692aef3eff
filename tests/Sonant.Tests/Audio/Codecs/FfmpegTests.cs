using System.Net;
using System.Net.Sockets;
using Sonant.Audio;
using Sonant.Audio.Codecs;
using Sonant.IO;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio.Codecs;

public sealed class FfmpegTests
{
    [Theory]
    [InlineData("aiff", "pcm_s16be")]
    [InlineData("ipod", "alac")]
    [InlineData("ogg", "flac")]
    public void OtherFormatsAreTrueToTheSample(string container, string codec)
    {
        using var scratch = new Scratch();
        string path = scratch.PathOf("-a $(b) 'c' %d; é.wav");
        Ffmpeg("-i", FixturePath("stereo-44100.flac"), "-codec:a", codec, "-f", container, path);

        Assert.Equal(new AudioInfo("other", 44100, 2, 11025), AudioInfo.Read(path));
        Chirp.AssertIs(Read(File.ReadAllBytes(path), 16000, channel: 1), channel: 1, decibels: 70);
    }

    [Theory]
    [InlineData("a.m4a", "aac")]
    [InlineData("a.wav", "adpcm_ima_wav")]
    public void OtherCodecsStartOnTime(string name, string codec)
    {
        using var scratch = new Scratch();
        Ffmpeg("-i", FixturePath("mono-16000.flac"), "-codec:a", codec, scratch.PathOf(name));
        Chirp.AssertIs(new Waveform(SamplesOf(scratch.PathOf(name)).AsMemory(0, 4000), 16000));
    }

    [Theory]
    [InlineData("a.aiff")]
    [InlineData("a.mka")]
    [InlineData("a.m4a")]
    public void ACutFileIsRefused(string name)
    {
        using var scratch = new Scratch();
        Ffmpeg("-i", WriteBursts(scratch, 16000, 1, length: 100_000), "-movflags", "faststart", scratch.PathOf(name));
        byte[] file = File.ReadAllBytes(scratch.PathOf(name));
        Assert.Contains("cut short", Refusal(file[..(file.Length * 3 / 4)]));
    }

    [Fact]
    public void WhatFfmpegCannotReadIsRefusedWithItsReason()
    {
        using var scratch = new Scratch();
        Ffmpeg("-f", "lavfi", "-i", "color=size=16x16", "-frames:v", "1", scratch.PathOf("a.png"));
        Assert.StartsWith("this is not audio in a known format, or it is damaged (ffmpeg: ", Refusal(new byte[5000]));
        Assert.Equal("the file has no audio track", Refusal(File.ReadAllBytes(scratch.PathOf("a.png"))));
    }

    [Fact]
    public void ARefusalPartWayThroughStopsFfmpeg()
    {
        using var scratch = new Scratch();
        Ffmpeg("-i", WriteBursts(scratch, 16000, 1, length: 100_000), scratch.PathOf("a.aiff"));
        byte[] file = File.ReadAllBytes(scratch.PathOf("a.aiff"));
        Assert.StartsWith("there is no such channel", Refusal(file, channel: 1));

        // The exponent of the rate, which is an 80-bit float.
        file[file.AsSpan().IndexOf("COMM"u8) + 17] -= 5;
        Assert.StartsWith("the sample rate is 500 Hz", Refusal(file));
    }

    [Fact]
    public void WithoutFfmpegTheMessageSaysToInstallIt() => Assert.Equal(
        "take: it needs ffmpeg, which is not on PATH; install ffmpeg on PATH, or convert the file to 16-bit WAV.",
        Assert.Throws<InputException>(() => FfmpegDecoder.Open(Stream.Null, "take", program: null, "it needs ffmpeg")).Message);

    [Fact]
    public async Task APlaylistCannotSendFfmpegToTheNetwork()
    {
        using var scratch = new Scratch();
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        string playlist = $"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nhttp://{server.LocalEndpoint}/a.ts\n#EXT-X-ENDLIST\n";
        using FileStream file = File.OpenRead(scratch.Write("a.m3u8", playlist));
        string program = Needs.Tool("ffmpeg");

        InputException error = await Assert.ThrowsAsync<InputException>(
            () => Task.Run(() => FfmpegDecoder.Open(file, "take", program, "")).WaitAsync(TimeSpan.FromMinutes(1)));

        Assert.Contains("whitelist", error.Message);
        Assert.False(server.Pending());
    }
}
