using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Benchmarks;

/// <summary>The matrix kernel at each vector width, and whole Gaussian scoring, on one thread and one block of frames.</summary>
public class KernelBenchmarks
{
    private const int States = 120, Components = 32, Dimension = 39, Blocks = 2000;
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
        Enum.GetValues<VectorWidth>().Where(width => width <= Simd.NativeWidth).Select(width => (int)width);

    public static void Run()
    {
        ManualConfig config = ManualConfig.CreateEmpty()
            .AddJob(Job.ShortRun.WithIterationCount(15).WithToolchain(InProcessEmitToolchain.Instance))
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

    /// <summary>As many multiply-adds as the others do, on registers alone.</summary>
    [Benchmark(Description = "Multiply-add peak")]
    public float Peak() => Simd.NativeWidth switch
    {
        VectorWidth.Bits512 => Chains<Simd512>(frames[0, 0]),
        VectorWidth.Bits256 => Chains<Simd256>(frames[0, 0]),
        _ => Chains<Simd128>(frames[0, 0]),
    };

    [Benchmark(Description = "The peak on two threads", OperationsPerInvoke = 2 * Blocks)]
    public void PeakOfTwo() => new Workers(2).ForEach(2 * Blocks, _ => Peak());

    [Benchmark(Description = "Matrix product")]
    [ArgumentsSource(nameof(Widths))]
    public void Product(int bits) => MatrixProduct.Multiply(
        mixtures.Coefficients, [], product.RowCount, right.View(right.RowCount), product.Values, (VectorWidth)bits);

    [Benchmark(Description = "Gaussian scoring, with its log-sums")]
    public void Scoring()
    {
        scorer.Load(frames.View);
        scorer.Score(states, scores);
    }

    /// <summary>Each thread scores many blocks, and the time is that of one block.</summary>
    [Benchmark(Description = "The same on two threads", OperationsPerInvoke = 2 * Blocks)]
    public void TwoThreads() =>
        new Workers(2).ForEach(2 * Blocks, () => (Scorer: mixtures.CreateBlockScorer(), Scores: new Panel(States)), (_, own) =>
    {
        own.Scorer.Load(frames.View);
        own.Scorer.Score(states, own.Scores);
    });

    // Twelve sums that do not wait for each other. They start apart, so that the compiler cannot fold them into one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Chains<T>(float seed)
        where T : struct, ISimd<T>
    {
        T x = T.Broadcast(seed), y = T.Broadcast(1e-3f);
        T a = x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x;
        T g = f + x, h = g + x, i = h + x, j = i + x, k = j + x, l = k + x;
        for (int round = (int)(Operations / (24 * T.Count)); round > 0; round--)
        {
            a.AddProduct(x, y);
            b.AddProduct(x, y);
            c.AddProduct(x, y);
            d.AddProduct(x, y);
            e.AddProduct(x, y);
            f.AddProduct(x, y);
            g.AddProduct(x, y);
            h.AddProduct(x, y);
            i.AddProduct(x, y);
            j.AddProduct(x, y);
            k.AddProduct(x, y);
            l.AddProduct(x, y);
        }

        T sum = a + b + c + d + e + f + g + h + i + j + k + l;
        return Unsafe.As<T, float>(ref sum);
    }
}
