using Sonant.Execution;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Tests.Svm;

public sealed class ValidationTests
{
    [Fact]
    public void ThePlantedSigmoidIsFound()
    {
        var random = new Random(1);
        ILookup<bool, float> decisions = Enumerable.Range(0, 40_000).Select(_ => random.Normal())
            .ToLookup(decision => random.NextDouble() < 1 / (1 + Math.Exp((-3 * decision) + 0.7)));

        (float slope, float offset) = PlattSigmoid.Fit([.. decisions[true]], [.. decisions[false]]);

        Assert.Equal(-3, slope, 0.1);
        Assert.Equal(0.7, offset, 0.05);
    }

    [Fact]
    public void ASigmoidIsFiniteForSeparateClassesAndFlatForUselessDecisions()
    {
        Assert.Equal(-Math.Log(4), PlattSigmoid.Fit([1, 1, 1], [-1, -1, -1]).LogOddsAgainst(1), 1e-3);
        Assert.Equal(new PlattSigmoid(0, MathF.Log(2)), PlattSigmoid.Fit([-1], [1, 2, 3]));
        Assert.Equal(0, PlattSigmoid.Fit([2, 2], [2, 2]).LogOddsAgainst(2), 1e-6);
    }

    [Fact]
    public void FoldsAreEvenAndKeepEachSegmentWhole()
    {
        var random = new Random(2);
        int[] labels = [.. Enumerable.Range(0, 400).SelectMany(run => Enumerable.Repeat(run % 2, random.Next(1, 12)))];

        ClassExamples sample = ClassExamples.ByClass(labels, 2)[1].Subsample(500);

        int[] folds = sample.AssignFolds();
        Assert.All(sample.Segments.Zip(folds).GroupBy(each => each.First), segment => Assert.Single(segment.Distinct()));
        Assert.All(
            Enumerable.Range(0, ClassExamples.FoldCount), fold => Assert.InRange(folds.Count(each => each == fold), 90, 110));
        Assert.Equal([0, 0, 1, 1, 2, 2, 3, 3, 4, 4], ClassExamples.ByClass(new int[10], 1)[0].AssignFolds());
    }

    [Fact]
    public void RepeatedFramesDoNotMakeNoiseLookLearnable()
    {
        Matrix noise = new Random(3).Matrix(200, 8);
        float[] frames = [.. Enumerable.Range(0, 1400).SelectMany(frame => noise[frame / 7].ToArray())];
        ClassExamples[] samples = ClassExamples.ByClass([.. Enumerable.Range(0, 1400).Select(frame => frame / 7 % 2)], 2);
        var trainer = new BinarySvmTrainer(new KernelPoints(new(frames, 1400, 8, 8), false), new(), new Workers(1));

        Assert.InRange(trainer.CrossValidate(samples[0], samples[1], new(10, 1)).Accuracy, 0.38, 0.62);
    }

    [Theory]
    [InlineData((int)GridSearchScope.Shared)]
    [InlineData((int)GridSearchScope.Each)]
    public void TheGridFindsTheNarrowKernelThatAChequerboardNeeds(int scope)
    {
        var random = new Random(4);
        float[] values = [.. Enumerable.Range(0, 2400).Select(_ => (4 * random.NextSingle()) - 2)];
        ClassExamples[] samples =
            ClassExamples.ByClass([.. values.Chunk(2).Select(point => ((int)(point[0] + 2) + (int)(point[1] + 2)) % 2)], 2);
        BinarySvm Fit(SvmSettings settings)
        {
            var batch =
                new SvmBatchTrainer(new KernelPoints(new(values, 1200, 2, 2), false), settings, new(1, 0.1f), new Workers(2));
            batch.SearchSharedGrid(1, _ => new ClassPair(samples[0], samples[1]));
            return batch.TrainAll(1, _ => new ClassPair(samples[0], samples[1]))[0];
        }

        (BinarySvm usual, BinarySvm searched) = (Fit(new()), Fit(new() { Grid = (GridSearchScope)scope }));

        Assert.InRange(usual.ValidationAccuracy, 0, 0.65);
        Assert.InRange(searched.ValidationAccuracy, 0.88, 1);
        Assert.Equal(1.6, searched.Gamma, 1e-6);
        Assert.Equal(3, Fit(new() { Grid = (GridSearchScope)scope, Cost = 3 }).Cost);
    }
}
