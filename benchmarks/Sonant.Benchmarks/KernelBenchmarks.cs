using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using static Sonant.Benchmarks.MarkdownTable;

namespace Sonant.Benchmarks;

/// <summary>
/// Times the scoring of one block of frames against a set of Gaussian mixtures: the matrix product alone at each vector width,
/// and the whole computation. The processor's peak rate of multiply-adds is measured for comparison.
/// </summary>
public class KernelBenchmarks
{
    private const int StateCount = 120;
    private const int ComponentsPerState = 32;
    private const int Dimension = 39;

    // A diagonal Gaussian's log-likelihood is a dot product with the features, their squares and a constant.
    private const int ExpandedDimension = (2 * Dimension) + 1;

    // Every benchmark does this many floating-point operations per block. A multiply-add counts as two.
    private const double FlopsPerBlock = 2.0 * StateCount * ComponentsPerState * ExpandedDimension * Panel.Width;

    // A benchmark on two threads shares this many blocks between them, and reports the time per block.
    private const int TwoThreadBlockCount = 4000;

    private readonly int[] states = [.. Enumerable.Range(0, StateCount)];
    private readonly Panel expandedFrames = new(ExpandedDimension);
    private readonly Panel componentScores = new(StateCount * ComponentsPerState);
    private readonly Panel stateScores = new(StateCount);
    private readonly Matrix frames;
    private readonly GaussianMixtures mixtures;
    private readonly IBlockScorer scorer;

    public KernelBenchmarks()
    {
        var random = new Random(1);
        mixtures = new GaussianMixtures([.. states.Select(_ => RandomMixture(random))]);
        scorer = mixtures.CreateBlockScorer();
        frames = new Matrix(Panel.Width, Dimension, RandomValues(random, Panel.Width * Dimension));
        RandomValues(random, expandedFrames.Values.Length).CopyTo(expandedFrames.Values);
    }

    /// <summary>The vector widths, in bits, that the processor has. Wider ones are emulated, and not worth timing.</summary>
    public static IEnumerable<int> Widths =>
        Enum.GetValues<VectorWidth>().Where(width => width <= Simd.NativeWidth).Select(width => (int)width);

    /// <summary>Runs all the benchmarks, and prints their median times as a table.</summary>
    public static void Run()
    {
        ManualConfig config = ManualConfig.CreateEmpty()
            .AddJob(Job.ShortRun.WithIterationCount(15).WithToolchain(InProcessEmitToolchain.Instance))
            .WithOptions(ConfigOptions.DisableLogFile)
            .AddLogger(NullLogger.Instance)
            .WithArtifactsPath(Path.Combine(Path.GetTempPath(), "sonant-benchmarks"));
        Summary summary = BenchmarkRunner.Run<KernelBenchmarks>(config);
        Console.WriteLine(
            $"{summary.HostEnvironmentInfo.Cpu.Value.ProcessorName}, {summary.HostEnvironmentInfo.RuntimeVersion}\n");
        PrintHeader("Kernel", "µs", "GFLOP/s");
        foreach (BenchmarkReport report in summary.Reports)
        {
            double nanoseconds = report.ResultStatistics!.Median;
            string name = report.BenchmarkCase.Descriptor.WorkloadMethodDisplayInfo.Trim('\'');
            string widthSuffix = string.Concat(report.BenchmarkCase.Parameters.Items.Select(width => $", {width.Value} bits"));
            PrintRow(name + widthSuffix, $"{nanoseconds / 1000:0}", $"{FlopsPerBlock / nanoseconds:0}");
        }
    }

    /// <summary>Does as many multiply-adds as one block needs, in registers and without touching memory.</summary>
    [Benchmark(Description = "Multiply-add peak")]
    public float Peak() => Simd.NativeWidth switch
    {
        VectorWidth.Bits512 => MultiplyAddInRegisters<Simd512>(frames[0, 0]),
        VectorWidth.Bits256 => MultiplyAddInRegisters<Simd256>(frames[0, 0]),
        _ => MultiplyAddInRegisters<Simd128>(frames[0, 0]),
    };

    [Benchmark(Description = "The peak on two threads", OperationsPerInvoke = TwoThreadBlockCount)]
    public void PeakOnTwoThreads() => new Workers(2).ForEach(TwoThreadBlockCount, _ => Peak());

    [Benchmark(Description = "Matrix product")]
    [ArgumentsSource(nameof(Widths))]
    public void Product(int bits) => MatrixProduct.Multiply(
        mixtures.Coefficients, [], componentScores.RowCount, expandedFrames.View(expandedFrames.RowCount), componentScores.Values,
        (VectorWidth)bits);

    [Benchmark(Description = "Gaussian scoring, with its log-sums")]
    public void Scoring()
    {
        scorer.Load(frames.View);
        scorer.Score(states, stateScores);
    }

    [Benchmark(Description = "The same on two threads", OperationsPerInvoke = TwoThreadBlockCount)]
    public void ScoringOnTwoThreads() => new Workers(2).ForEach(
        TwoThreadBlockCount,
        () => (Scorer: mixtures.CreateBlockScorer(), Scores: new Panel(StateCount)),
        (_, workspace) =>
        {
            workspace.Scorer.Load(frames.View);
            workspace.Scorer.Score(states, workspace.Scores);
        });

    private static float[] RandomValues(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => 0.5f + random.NextSingle())];

    private static Gaussian[] RandomMixture(Random random) =>
    [
        .. Enumerable.Range(0, ComponentsPerState)
            .Select(_ => new Gaussian(1f / ComponentsPerState, RandomValues(random, Dimension), RandomValues(random, Dimension))),
    ];

    // The sums are independent, so that no multiply-add waits for the result of another. They start from different values, so
    // that the compiler cannot merge them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float MultiplyAddInRegisters<T>(float seed)
        where T : struct, ISimd<T>
    {
        const int SumCount = 12;
        T x = T.Broadcast(seed);
        T y = T.Broadcast(1e-3f);
        T sum0 = x;
        T sum1 = sum0 + x;
        T sum2 = sum1 + x;
        T sum3 = sum2 + x;
        T sum4 = sum3 + x;
        T sum5 = sum4 + x;
        T sum6 = sum5 + x;
        T sum7 = sum6 + x;
        T sum8 = sum7 + x;
        T sum9 = sum8 + x;
        T sum10 = sum9 + x;
        T sum11 = sum10 + x;
        for (int round = (int)(FlopsPerBlock / (2 * SumCount * T.Count)); round > 0; round--)
        {
            sum0.AddProduct(x, y);
            sum1.AddProduct(x, y);
            sum2.AddProduct(x, y);
            sum3.AddProduct(x, y);
            sum4.AddProduct(x, y);
            sum5.AddProduct(x, y);
            sum6.AddProduct(x, y);
            sum7.AddProduct(x, y);
            sum8.AddProduct(x, y);
            sum9.AddProduct(x, y);
            sum10.AddProduct(x, y);
            sum11.AddProduct(x, y);
        }

        T total = sum0 + sum1 + sum2 + sum3 + sum4 + sum5 + sum6 + sum7 + sum8 + sum9 + sum10 + sum11;
        return Unsafe.As<T, float>(ref total);
    }
}
