using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Text;
using Sonant.Vectors;

namespace Sonant.Tests;

/// <summary>Models that are read from and written to streams, and calls on one recording that take a token.</summary>
public sealed class StreamAndCancellationTests : IDisposable
{
    private const string Text = "Hello, this is a sample of speech.";

    private readonly Scratch scratch = new();

    public static TheoryData<string> FileKinds => ["speech model", "spelling model", "ellipsoids", "svm"];

    public static TheoryData<string> Jobs => ["align", "recognize", "assess", "mfcc", "posteriors"];

    private static CancellationToken TestToken => TestContext.Current.CancellationToken;

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(FileKinds))]
    public void ARoundTripThroughStreamsThatCannotSeekGivesTheBytesOfTheFile(string kind)
    {
        byte[] file = SaveFile(kind);
        using var input = new UnseekableStream(file);
        using var output = new UnseekableStream([]);

        LoadAndSave(kind, input, output);

        Assert.Equal(file, output.ToArray());
        Assert.False(input.IsDisposed);
        Assert.False(output.IsDisposed);
    }

    [Theory]
    [MemberData(nameof(FileKinds))]
    public void ASeekableStreamIsReadFromItsPositionAndLeftOpen(string kind)
    {
        byte[] file = SaveFile(kind);
        foreach (int position in (int[])[0, 3])
        {
            using var input = new MemoryStream([.. new byte[position], .. file]) { Position = position };
            using var output = new MemoryStream();

            LoadAndSave(kind, input, output);

            Assert.Equal(file, output.ToArray());
            Assert.True(input.CanRead);
        }
    }

    [Theory]
    [MemberData(nameof(FileKinds))]
    public void AStreamThatIsCutShortIsRefusedUnderItsName(string kind)
    {
        using var input = new UnseekableStream(SaveFile(kind)[..^10]);

        InputException error = Assert.Throws<InputException>(() => LoadAndSave(kind, input, Stream.Null));

        Assert.Equal("the upload", error.Problem.Source);
        Assert.Contains("cut short", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ASpellingModelIsTakenOutOfASpeechModelsStream()
    {
        using var input = new UnseekableStream(SaveFile("speech model"));
        using var output = new MemoryStream();
        using var expected = new MemoryStream();
        SpeechModel.English.Spelling!.SaveStream(expected);

        LoadAndSave("spelling model", input, output);

        Assert.Equal(expected.ToArray(), output.ToArray());
    }

    [Theory]
    [MemberData(nameof(Jobs))]
    public void ACancelledTokenStopsTheCall(string job)
    {
        var cancelled = new CancellationToken(canceled: true);

        Assert.Throws<OperationCanceledException>(() => CallsOf(job).WithToken(null, cancelled));
    }

    [Theory]
    [MemberData(nameof(Jobs))]
    public void ATokenThatIsCancelledAtTheFirstReportStopsTheCall(string job)
    {
        using var source = new CancellationTokenSource();
        var progress = new SynchronousProgress(_ => source.Cancel());

        Assert.Throws<OperationCanceledException>(() => CallsOf(job).WithToken(progress, source.Token));
    }

    [Theory]
    [MemberData(nameof(Jobs))]
    public void ACallWithATokenReportsProgressAndGivesTheSameResult(string job)
    {
        Calls calls = CallsOf(job);
        List<ProgressReport> reports = [];

        string result = calls.WithToken(new SynchronousProgress(reports.Add), TestToken);

        Assert.Equal(calls.Plain(), result);
        Assert.Equal(1, reports[^1].Fraction);
    }

    private static Calls CallsOf(string job)
    {
        Waveform audio = Waveform.Read(Path.Combine(Needs.Repository, "samples", "hello.wav"));
        switch (job)
        {
            case "align":
                var aligner = new Aligner(SpeechModel.English);
                return new(
                    () => Describe(aligner.Align(audio, Text)),
                    (progress, token) => Describe(aligner.Align(audio, Text, progress, token)));
            case "recognize":
                var recognizer = new Recognizer(SpeechModel.English);
                return new(
                    () => Describe(recognizer.Recognize(audio)),
                    (progress, token) => Describe(recognizer.Recognize(audio, progress, token)));
            case "assess":
                var assessor = new Assessor(SpeechModel.English);
                return new(
                    () => string.Join('\n', assessor.Assess(audio, Text).Words),
                    (progress, token) => string.Join('\n', assessor.Assess(audio, Text, progress, token).Words));
            default:
                var extractor = new FeatureExtractor(new() { Kind = Enum.Parse<FeatureKind>(job, ignoreCase: true) });
                return new(
                    () => string.Join(' ', extractor.Extract(audio).Values.ToArray()),
                    (progress, token) => string.Join(' ', extractor.Extract(audio, progress, token).Values.ToArray()));
        }
    }

    private static string Describe(Annotation annotation) =>
        string.Join('\n', annotation.Tiers.SelectMany(tier => tier.Intervals));

    private static void LoadAndSave(string kind, Stream input, Stream output)
    {
        Action<Stream> save = kind switch
        {
            "speech model" => SpeechModel.LoadStream(input, "the upload").SaveStream,
            "spelling model" => SpellingModel.LoadStream(input, "the upload").SaveStream,
            _ => Classifier.LoadStream(input, "the upload").SaveStream,
        };
        save(output);
    }

    private static SpellingModel TrainSpellingModel()
    {
        var lexicon = new Lexicon([new("at", new Pronunciation(["AE", "T"])), new("tap", new Pronunciation(["T", "AE", "P"]))]);
        return SpellingModel.Train(lexicon, order: 2, cancellation: TestToken);
    }

    private static Classifier TrainClassifier(ClassifierMethod method)
    {
        float[] values = [.. Enumerable.Range(0, 40).Select(value => (float)value)];
        var vectors = new VectorSet(values, dimension: 1, values.Select(value => value < 20 ? "low" : "high"));
        return Classifier.Train(vectors, new() { Method = method }, cancellation: TestToken).Classifier;
    }

    // Returns the bytes that Save writes to a file.
    private byte[] SaveFile(string kind)
    {
        Action<string> save = kind switch
        {
            "speech model" => SpeechModel.English.Save,
            "spelling model" => TrainSpellingModel().Save,
            _ => TrainClassifier(Enum.Parse<ClassifierMethod>(kind, ignoreCase: true)).Save,
        };
        string path = scratch.PathOf("saved");
        save(path);
        return File.ReadAllBytes(path);
    }

    /// <summary>The two overloads of one job, each of which returns its result as text.</summary>
    private sealed record Calls(Func<string> Plain, Func<IProgress<ProgressReport>?, CancellationToken, string> WithToken);

    private sealed class SynchronousProgress(Action<ProgressReport> handle) : IProgress<ProgressReport>
    {
        public void Report(ProgressReport value) => handle(value);
    }

    /// <summary>A stream that, like a network connection, has no length or position and gives a few bytes at a time.</summary>
    private sealed class UnseekableStream(byte[] readable) : Stream
    {
        private const int MaxBytesPerRead = 999;

        private readonly List<byte> written = [];
        private int readCount;

        public bool IsDisposed { get; private set; }

        public override bool CanRead => true;

        public override bool CanWrite => true;

        public override bool CanSeek => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public byte[] ToArray() => [.. written];

        public override int Read(byte[] buffer, int offset, int count)
        {
            int length = Math.Min(Math.Min(count, MaxBytesPerRead), readable.Length - readCount);
            Array.Copy(readable, readCount, buffer, offset, length);
            readCount += length;
            return length;
        }

        public override void Write(byte[] buffer, int offset, int count) => written.AddRange(buffer.AsSpan(offset, count));

        public override void Flush()
        {
        }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            IsDisposed = true;
            base.Dispose(disposing);
        }
    }
}
