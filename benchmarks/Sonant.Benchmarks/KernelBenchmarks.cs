using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Benchmarks;

/// <summary>The matrix kernel at each vector width, and whole Gaussian scoring, on one thread and one block of frames.</summary>
public class KernelBenchmarks
{
    private const int States = 120, Components = 32, Dimension = 39;
    private const double Operations = 2.0 * States * Components * ((2 * Dimension) + 1) * Panel.Width;

    private readonly int[] states = [.. Enumerable.Range(0, States)];
    private readonly Panel right = new((2 * Dimension) + 1), product = new(States * Components), scores = new(States);
    private readonly Matrix frames;
    private readonly GaussianMixtures mixtures;
    private readonly IBlockScorer scorer;

    public KernelBenchmarks()
    {
        var random = new Random(1);
        float[] Values(int count) => [.. Enumerable.Range(0, count).Select(_ => 0.5f + random.NextSingle())];
        Gaussian[] Mixture(int state) =>
            [.. Enumerable.Range(0, Components).Select(_ => new Gaussian(1f / Components, Values(Dimension), Values(Dimension)))];
        mixtures = new GaussianMixtures([.. states.Select(Mixture)]);
        scorer = mixtures.CreateBlockScorer();
        frames = new Matrix(Panel.Width, Dimension, Values(Panel.Width * Dimension));
        Values(right.Values.Length).CopyTo(right.Values);
    }

    /// <summary>Wider registers than the processor has are emulated, which is not worth timing.</summary>
    public static IEnumerable<int> Widths =>
        Enum.GetValues<VectorWidth>().Where(width => width <= Lanes.Widest).Select(width => (int)width);

    public static void Run()
    {
        ManualConfig config = ManualConfig.CreateEmpty()
            .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .WithOptions(ConfigOptions.DisableLogFile)
            .AddLogger(BenchmarkDotNet.Loggers.NullLogger.Instance)
            .WithArtifactsPath(Path.Combine(Path.GetTempPath(), "sonant-benchmarks"));
        Summary summary = BenchmarkRunner.Run<KernelBenchmarks>(config);
        Console.WriteLine(
            $"{summary.HostEnvironmentInfo.Cpu.Value.ProcessorName}, {summary.HostEnvironmentInfo.RuntimeVersion}\n");
        Console.WriteLine("| Kernel | µs | GFLOP/s |\n|---|--:|--:|");
        foreach (BenchmarkReport report in summary.Reports)
        {
            double nanoseconds = report.ResultStatistics!.Median;
            string bits = string.Concat(report.BenchmarkCase.Parameters.Items.Select(width => $", {width.Value} bits"));
            string name = report.BenchmarkCase.Descriptor.WorkloadMethodDisplayInfo.Trim('\'');
            Console.WriteLine($"| {name}{bits} | {nanoseconds / 1000:0} | {Operations / nanoseconds:0} |");
        }
    }

    [Benchmark(Description = "Matrix product")]
    [ArgumentsSource(nameof(Widths))]
    public void Product(int bits) => MatrixProduct.Multiply(
        mixtures.Coefficients, [], product.Rows, right.View(right.Rows), product.Values, (VectorWidth)bits);

    [Benchmark(Description = "Gaussian scoring, with its log-sums")]
    public void Scoring()
    {
        scorer.Load(frames.View);
        scorer.Score(states, scores);
    }
}
