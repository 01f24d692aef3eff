using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.LargeMargin;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.Tests.Support;

/// <summary>Random ellipsoids and frames, few enough that every labelled segmentation can be listed.</summary>
internal sealed class MarginCase
{
    public const int Labels = 3, Dimension = 3;

    private readonly double mixtureScale;

    public MarginCase(int seed, int classes, int components, int weights, int frames, float mixtureScale = 1)
    {
        Random = new Random(seed);
        Ellipsoids ellipsoids = Ellipsoids.Zeros(Dimension, classes, components).WithMixtureScale(mixtureScale);
        this.mixtureScale = mixtureScale;
        for (int i = 0; i < ellipsoids.Count; i++)
        {
            Matrix<double> root = CreateMatrix.Dense<double>(Dimension + 1, Dimension + 1, (_, _) => 0.5 * Random.Normal());
            ellipsoids.SetMatrix(
                i, root.TransposeThisAndMultiply(root) + (0.1 * CreateMatrix.DenseIdentity<double>(Dimension + 1)));
        }

        Model = new MarginModel(ellipsoids, Random.Matrix(1, weights, 0.5f).Storage);
        (Frames, Bigram) = (Random.Matrix(frames, Dimension), Random.Matrix(Labels, Labels));
        Bigram[0, 0] = 0;
    }

    public Random Random { get; }

    public MarginModel Model { get; }

    public Matrix Frames { get; }

    public Matrix Bigram { get; }

    /// <summary>Every way to cover the frames with labelled segments.</summary>
    public static IEnumerable<LabelledSegment[]> Segmentations(int start, int end, Func<int, int, bool> admits) => start == end
        ? [[]]
        : from label in Enumerable.Range(0, Labels)
          from length in Enumerable.Range(1, end - start)
          where admits(label, length)
          from rest in Segmentations(start + length, end, admits)
          select (LabelledSegment[])[new(label, start, start + length), .. rest];

    public static int Hamming(LabelledSegment[] path, LabelledSegment[] other) =>
        LabelsOf(path).Zip(LabelsOf(other)).Count(pair => pair.First != pair.Second);

    public static int[] LabelsOf(LabelledSegment[] path) =>
        [.. path.SelectMany(segment => Enumerable.Repeat(segment.Label, segment.Length))];

    /// <summary>
    /// Checks the gradient by the square roots and the weights against central differences, along random directions.
    /// </summary>
    public void CheckGradient(MarginObjective objective, params MarginExample[] examples)
    {
        (var roots, MarginModel model) = (new FactoredEllipsoids(Model), Model.Copy());
        var gradient = new MarginGradient(model, objective, quantum: 0, new Workers(1));
        double At(float[] parameters)
        {
            Enumerable.Range(0, roots.PartCount).ToList().ForEach(part => roots.UpdateModel(part, parameters, model));
            return gradient.Evaluate(examples, 0);
        }

        var slopes = new float[roots.InitialParameters.Length];
        Assert.True(At(roots.InitialParameters) > 0.05);
        for (int part = 0; part < roots.PartCount; part++)
        {
            roots.Backpropagate(part, roots.InitialParameters, gradient, slopes.AsSpan(roots.RangeOf(part)));
        }

        // One direction for each part, so that a wrong part cannot hide behind the others.
        const float Step = 1e-3f;
        Assert.True(slopes.Max(Math.Abs) > 0.02);
        for (int part = 0; part < roots.PartCount; part++)
        {
            var direction = new float[slopes.Length];
            Random.Matrix(1, direction[roots.RangeOf(part)].Length).Values.CopyTo(direction.AsSpan(roots.RangeOf(part)));
            float[] Moved(float by) => [.. roots.InitialParameters.Zip(direction, (value, along) => value + (by * along))];
            double expected = (At(Moved(Step)) - At(Moved(-Step))) / (2 * Step);
            Assert.Equal(
                expected,
                slopes.Zip(direction, (slope, along) => (double)slope * along).Sum(),
                1e-3 + (0.01 * Math.Abs(expected)));
        }
    }

    /// <summary>−zᵀΦz.</summary>
    public double ScoreOf(int ellipsoid, int frame)
    {
        Vector<double> z = CreateVector.Dense(Dimension + 1, i => i < Dimension ? Frames[frame, i] : 1.0);
        return -z * Model.Ellipsoids.MatrixOf(ellipsoid) * z;
    }

    public double ClassScore(int @class, int frame) =>
        Plain.LogSum(ComponentsOf(@class).Select(each => mixtureScale * ScoreOf(each, frame))) / mixtureScale;

    public IEnumerable<int> ComponentsOf(int @class) =>
        Enumerable.Range(@class * Model.Ellipsoids.MaxComponentsPerState, Model.Ellipsoids.MaxComponentsPerState);

    public double Transitions(LabelledSegment[] path)
    {
        double Correction(int from, int to) => Model.Weights[(from * Labels) + to] + Model.Weights[(Labels * Labels) + to];
        int[] labels = [.. path.Select(segment => segment.Label)];
        return labels.Zip(labels.Skip(1), (from, to) => Bigram[from, to] + (to == 0 ? 0 : Correction(from, to))).Sum();
    }

    /// <summary>The example's whole loss, as the trainer finds it.</summary>
    public double LossOf(IMarginLoss loss, MarginExample example) => example.Frames.RowCount
        * new MarginGradient(Model, new MarginObjective(() => loss, 0), 0, new Workers(1)).Evaluate([example], 0);
}
