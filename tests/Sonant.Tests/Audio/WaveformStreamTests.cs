using Sonant.Audio;
using Sonant.IO;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio;

public sealed class WaveformStreamTests
{
    private static readonly byte[] LongWav = FloatWav(8000, Signals.Bursts(100_000, seed: 1));

    private static CancellationToken TestCancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("stereo-44100.flac")]
    [InlineData("stereo-44100.mp3")]
    [InlineData("stereo-44100.ogg")]
    [InlineData("stereo-44100.opus")]
    public void AnyStreamGivesTheSamplesOfTheFileAndStaysOpen(string name)
    {
        var options = new AudioOptions { SampleRate = 16000, Channel = 1 };
        float[] expected = Waveform.Read(FixturePath(name), options).Samples.ToArray();
        using Stream file = File.OpenRead(FixturePath(name));
        using Stream upload = new Upload(Fixture(name));
        using Stream afterOtherData = new MemoryStream([1, 2, 3, .. Fixture(name)]) { Position = 3 };

        foreach (Stream stream in new[] { file, upload, afterOtherData })
        {
            Assert.Equal(expected, Waveform.ReadStream(stream, "upload", options, TestCancellation).Samples.ToArray());
            Assert.True(stream.CanRead);
        }
    }

    [Fact]
    public void FfmpegDecodesAStreamWhoseFileIsGone()
    {
        using var scratch = new Scratch();
        string wav = WriteBursts(scratch, 16000, 1), aiff = Path.ChangeExtension(wav, ".aiff");
        Ffmpeg("-i", wav, aiff);
        float[] expected = SamplesOf(aiff);
        using var stream = new FileStream(aiff, FileMode.Open, FileAccess.Read, FileShare.Delete);
        File.Delete(aiff);

        Assert.Equal(expected, Waveform.ReadStream(stream, "upload", null, TestCancellation).Samples.ToArray());
    }

    [Theory]
    [InlineData(0, "the file is empty")]
    [InlineData(1000, "the file is cut short")]
    public void ARefusalUsesTheGivenName(int length, string cause)
    {
        using var upload = new Upload(LongWav[..length]);
        Problem problem = Assert.Throws<InputException>(
            () => Waveform.ReadStream(upload, "interview", null, TestCancellation)).Problem;

        Assert.Equal("interview", problem.Source);
        Assert.StartsWith(cause, problem.Cause);
    }

    [Fact]
    public void ACopyIsRefusedOnlyAboveItsLimit()
    {
        using var fitting = new Upload(new byte[5000]);
        using var tooLarge = new Upload(new byte[5001]);
        using FileStream copy = TemporaryFile.CopyFrom(fitting, "upload", maxBytes: 5000, TestCancellation);
        InputException error = Assert.Throws<InputException>(
            () => TemporaryFile.CopyFrom(tooLarge, "upload", maxBytes: 5000, TestCancellation));

        Assert.Equal(5000, copy.Length);
        Assert.Equal("the stream holds more than 5,000 bytes", error.Problem.Cause);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void CancellationStopsTheReadPartWay(bool canSeek)
    {
        using var cancellation = new CancellationTokenSource();
        using var stream = new CancellingStream(LongWav, canSeek, cancellation);

        Assert.ThrowsAny<OperationCanceledException>(() => Waveform.ReadStream(stream, "upload", null, cancellation.Token));
        Assert.InRange(stream.Position, 1, LongWav.Length / 2);
    }

    /// <summary>Like the body of a web request: it cannot seek, is read only asynchronously, and arrives in pieces.</summary>
    private sealed class Upload(byte[] bytes) : MemoryStream(bytes)
    {
        public override bool CanSeek => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override int Read(byte[] buffer, int offset, int count) => throw new InvalidOperationException();

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            byte[] piece = new byte[Math.Min(buffer.Length, 999)];
            int count = base.Read(piece, 0, piece.Length);
            piece.AsMemory(0, count).CopyTo(buffer);
            return ValueTask.FromResult(count);
        }
    }

    /// <summary>Cancels as soon as it is read.</summary>
    private sealed class CancellingStream(byte[] bytes, bool canSeek, CancellationTokenSource cancellation) : MemoryStream(bytes)
    {
        public override bool CanSeek => canSeek;

        public override int Read(byte[] buffer, int offset, int count)
        {
            cancellation.Cancel();
            return base.Read(buffer, offset, count);
        }
    }
}
