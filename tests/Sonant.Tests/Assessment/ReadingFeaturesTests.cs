using MathNet.Numerics.LinearAlgebra;
using Sonant.Adaptation;
using Sonant.Assessment;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Tests.Assessment;

public sealed class ReadingFeaturesTests
{
    private readonly Random random = new(1);

    [Fact]
    public void EachRivalGetsTheBestWayToShareTheFramesAmongItsStates()
    {
        const int Start = 20, End = 60;
        var phones = new PhoneSet(["a", "b"]);
        ContextTree tree = ContextTree.Monophones(phones.Count, 3);
        var hmms = new HmmSet(phones, tree, Many(tree.StateCount, () => 0.2f + (0.6f * random.NextSingle())));
        var gaussians = new GaussianMixtures(Many<Gaussian[]>(tree.StateCount, () => [new(1, Many(2, random.Normal), [1, 2])]));
        var features = new Matrix(End, 2, Many(2 * End, random.Normal));
        var path = Alignment.WithEqualStateDurations([new(0, -1, 0, Start), new(2, 0, Start, End)], 3);
        double Visit(int state, int start, int end) => ((end - start - 1) * hmms.LogLoop[state]) + hmms.LogExit[state]
            + Enumerable.Range(start, end - start).Sum(frame => Plain.LogDensity(gaussians[state][0], features, frame));
        double Best(int phone) => (
            from first in Enumerable.Range(Start + 1, End - Start - 2)
            from second in Enumerable.Range(first + 1, End - first - 1)
            let ends = new[] { Start, first, second, End }
            select Enumerable.Range(0, 3).Sum(at => Visit(tree.StateOf(0, phone, 0, at), ends[at], ends[at + 1]))).Max();

        var fit = new PhoneLikelihoodScorer(hmms, gaussians);
        float[] rivals = fit.ScoreAllPhones(new AlignedReading(null!, features, path), 1);

        Assert.All(Enumerable.Range(0, phones.Count), phone => Assert.Equal(Best(phone), rivals[phone], 1e-2));
        Assert.Equal(path.StateSegments(tree)
            .Sum(visit => Visit(visit.State, visit.Start, visit.End)),
                fit.ScoreAlongPath(features, path.StateSegments(tree)).Sum(), 1e-2);
    }

    [Fact]
    public void TheGraphsPosteriorsAreThoseOfAllItsPaths()
    {
        const int Frames = 7;
        (int Start, int End, int Phone, double Score)[] arcs =
        [
            .. from start in Enumerable.Range(0, Frames)
               from end in Enumerable.Range(start + 1, Frames - start)
               from phone in Enumerable.Range(0, 3)
               where random.Next(4) == 0 || (end - start, phone) == (Frames, 0)
               select (start, end, phone, -10.0 * (end - start + random.Normal())),
        ];
        var graph = new CompetitorGraph(Frames, 3);
        Array.ForEach(arcs, arc => graph.Add(arc.Start, arc.End, arc.Phone, arc.Score));
        graph.Add(0, Frames, 0, -1000);
        IEnumerable<(int[] Phones, double Weight)> From(int frame) => frame == Frames ? [([], 1)] :
            from arc in arcs.Where(arc => arc.Start == frame)
            from rest in From(arc.End)
            let weight = Math.Exp(CompetitorGraph.AcousticScale * arc.Score) * rest.Weight
            select ((int[])[.. Enumerable.Repeat(arc.Phone, arc.End - frame), .. rest.Phones], weight);

        Matrix posteriors = graph.FramePosteriors();

        Assert.InRange(From(0).Count(), 10, int.MaxValue);
        Assert.All(Enumerable.Range(0, 3 * Frames), cell => Assert.Equal(
            From(0).Where(path => path.Phones[cell / 3] == cell % 3).Sum(path => path.Weight) / From(0).Sum(path => path.Weight),
            posteriors[cell / 3, cell % 3],
            1e-5));
    }

    [Fact]
    public void TheLeastSquaresMachineSolvesItsNormalEquationsWithAndWithoutEachFold()
    {
        var vectors = new Matrix(300, 3, Many(900, () => 5 + (2 * random.Normal())));
        float[] targets = [.. Enumerable.Range(0, 300).Select(row => MathF.Sin(vectors[row, 0] / 2) + (0.1f * random.Normal()))];
        (Matrix scaled, int[] subset) =
            (Standardization.Estimate(vectors).ToProjection(true)!.Apply(vectors), ClassExamples.EvenlySpacedIndices(300, 40));
        double Kernel(int one, int other) =>
            Math.Exp(
                -LeastSquaresSvm.RelativeGamma / 3 * Enumerable.Range(0, 3)
                    .Sum(i => Math.Pow(scaled[one, i] - scaled[other, i], 2)));
        Matrix<double> Design(int[] rows) =>
            CreateMatrix.Dense(rows.Length, 41, (i, j) => j < 40 ? Kernel(rows[i], subset[j]) : 1);
        double Estimate(int row, int[] rows)
        {
            Matrix<double> penalty = CreateMatrix.Dense(41, 41, (i, j) =>
                i < 40 && j < 40 ? (Kernel(
                    subset[i], subset[j]) + (i == j ? LeastSquaresSvm.DiagonalJitter : 0)) / LeastSquaresSvm.Cost : 0);
            Vector<double> wanted = CreateVector.Dense(rows.Length, i => (double)targets[rows[i]]);
            return (Design([row]) * (Design(rows).TransposeThisAndMultiply(Design(rows)) + penalty)
                .Solve(wanted * Design(rows)))[0];
        }

        int[] all = [.. Enumerable.Range(0, 300)];
        (SvmRegressor machine, float[] heldOut) =
            LeastSquaresSvm.Fit(vectors, targets, [.. all.Select(row => row % 3)], 40, new Workers(2));

        Assert.All([0, 1, 152, 299], row =>
        {
            Assert.Equal(Estimate(row, all), machine.Predict(vectors)[row], 2e-3);
            Assert.Equal(Estimate(row, [.. all.Where(other => other % 3 != row % 3)]), heldOut[row], 2e-3);
        });
    }

    [Fact]
    public void AGaussianMovesToItsFramesAndStaysWithoutAny()
    {
        var model = new GaussianMixtures([[new Gaussian(1, [0], [1])], [new Gaussian(1, [7], [2])]]);
        var statistics = new GaussianStatistics(model);
        DiagonalMoments.Add(statistics.MomentsOf(0), Many(20_000, () => 3 + (2 * random.Normal())));

        GaussianMixtures moved = MapAdaptation.Apply(statistics);

        Assert.Equal(3, moved[0][0].Mean[0], 0.05);
        Assert.Equal(4, moved[0][0].Variance[0], 0.15);
        Assert.Equal((7, 2), (moved[1][0].Mean[0], moved[1][0].Variance[0]));
    }

    [Theory]
    [InlineData(500)]
    [InlineData(3000)]
    public void AWarpHearsAHigherToneInTheBandOfTheLowerOne(double hertz)
    {
        static int Band(double hertz, double warp)
        {
            float[] tone = [.. Enumerable.Range(0, 1600).Select(i => (float)double.SinPi(2 * hertz * i / 16000))];
            float[] energies = new MelAnalyzer(new FrontEndSettings { Cepstra = 0 }, warp).Analyze(tone, 1)[5].ToArray();
            return Array.IndexOf(energies, energies.Max());
        }

        Assert.Equal(Band(hertz, 1), Band(1.3 * hertz, 1.3));
        Assert.NotEqual(Band(hertz, 1), Band(1.3 * hertz, 1));
    }

    private static T[] Many<T>(int count, Func<T> create) => [.. Enumerable.Range(0, count).Select(_ => create())];
}
