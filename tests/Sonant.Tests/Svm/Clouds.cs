using Sonant.Execution;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Tests.Svm;

/// <summary>Two overlapping Gaussian clouds, the even rows and the odd, with textbook formulas in doubles.</summary>
internal sealed class Clouds
{
    public Clouds(int count, int dimension, float gap, bool isLinear = false, int seed = 1)
    {
        Vectors = new Random(seed).Matrix(count, dimension);
        for (int row = 0; row < count; row++)
        {
            Vectors[row, 0] += SignOf(row) * gap / 2;
        }

        Points = new KernelPoints(Vectors.View, isLinear);
        (Positive, Negative) = ([.. Rows.Where(row => SignOf(row) > 0)], [.. Rows.Where(row => SignOf(row) < 0)]);
    }

    public Matrix Vectors { get; }

    public KernelPoints Points { get; }

    public int[] Positive { get; }

    public int[] Negative { get; }

    public IEnumerable<int> Rows => Enumerable.Range(0, Vectors.RowCount);

    public static int SignOf(int row) => row % 2 == 0 ? 1 : -1;

    public double Kernel(int row, ReadOnlySpan<float> other, float gamma)
    {
        double sum = 0;
        for (int i = 0; i < other.Length; i++)
        {
            sum += Points.IsLinear ? (double)Vectors[row, i] * other[i] : Math.Pow(Vectors[row, i] - other[i], 2);
        }

        return Points.IsLinear ? sum : Math.Exp(-gamma * sum);
    }

    public double Decision(BinarySvm machine, float[] vector) =>
        machine.Bias + machine.SupportVectors.Zip(machine.Coefficients)
            .Sum(each => each.Second * Kernel(each.First, vector, machine.Gamma));

    public double[] Decisions(BinarySvm machine) => [.. Rows.Select(row => Decision(machine, [.. Vectors[row]]))];

    public BinarySvm Train(SvmHyperparameters parameters, SvmSettings? settings = null, int threads = 1) =>
        new BinarySvmTrainer(Points, settings ?? new(), new Workers(threads)).Train(Positive, Negative, parameters);
}
