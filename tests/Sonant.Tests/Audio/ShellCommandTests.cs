using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Tests.Audio;

public sealed class ShellCommandTests
{
    public ShellCommandTests() => Assert.SkipWhen(OperatingSystem.IsWindows(), "The commands are for a POSIX shell.");

    [Theory]
    [InlineData("cat stereo-44100.flac")]
    [InlineData("cat stereo-44100.opus | cat | ")]
    [InlineData("yes noise | head -n 50000 >&2; cat stereo-44100.mp3")]
    public void WhatACommandPrintsIsReadLikeAFile(string command) => Chirp.AssertIs(Run(command), channel: 1);

    [Fact]
    public void AStreamedWavFromSoxIsReadToItsEnd()
    {
        Needs.Tool("sox");
        Chirp.AssertIs(Run("sox stereo-44100.flac -t raw - | sox -r 44100 -c 2 -b 16 -e signed -t raw - -t wav - |"), channel: 1);
    }

    [Theory]
    [InlineData("cat stereo-44100.flac; echo no disk >&2; exit 3", "the command failed with exit code 3 (no disk)")]
    [InlineData("cat", "the command printed no audio")]
    [InlineData("echo hello", "this is text, not audio")]
    public void AFailureIsNamed(string command, string cause)
    {
        Problem problem = Assert.Throws<InputException>(() => Run(command)).Problem;
        Assert.Equal(("take", cause), (problem.Source, problem.Cause));
    }

    [Fact]
    public void AMissingFolderIsNamed()
    {
        using var scratch = new Scratch();
        string folder = scratch.PathOf("gone");
        InputException error = Assert.Throws<InputException>(() => Waveform.ReadFromCommand("true", folder, "take", null));
        Assert.Contains(folder, error.Message);
    }

    private static Waveform Run(string command) => Waveform.ReadFromCommand(
        command, Recordings.FixturePath(""), "take", new AudioOptions { SampleRate = 16000, Channel = 1 });
}
