using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// Updates a <see cref="StateNetwork"/> in place by Adam (Kingma and Ba 2015) with weight decay, and keeps the transposes of its
/// weights, which the products of training need.
/// </summary>
/// <remarks>
/// A tied state takes two steps: its own, and one that it shares with all the tied states at the same position of the same phone.
/// A rare state thus learns from the frames of those others.
/// </remarks>
internal sealed class NetworkOptimizer
{
    private const float WeightDecay = 0.05f;

    // The rate rises linearly over this many steps, during which Adam's moments are not yet reliable.
    private const float WarmUpSteps = 50;

    private readonly int[][] stateGroups;
    private readonly Matrix groupGradient;
    private readonly Adam groupAdam;

    // Each of these arrays has an element for each layer, and then one for the states' weights.
    private readonly Matrix[] weights;
    private readonly Matrix[] transposes;
    private readonly Adam[] adams;

    private int stepCount;

    public NetworkOptimizer(StateNetwork network, HmmSet hmms)
    {
        Network = network;
        stateGroups =
        [
            .. from phone in Enumerable.Range(0, hmms.Phones.Count)
               from position in Enumerable.Range(0, hmms.StatesPerPhone)
               select hmms.Tree.StatesAt(phone, position).ToArray(),
        ];
        groupGradient = new Matrix(stateGroups.Length, network.EmbeddingSize);
        groupAdam = new Adam(groupGradient.Values.Length);
        weights = [.. network.Layers, network.StateWeights];
        adams = Array.ConvertAll(weights, matrix => new Adam(matrix.Values.Length));
        transposes = Array.ConvertAll(weights, matrix => new Matrix(matrix.ColumnCount, Panel.PaddedWidth(matrix.RowCount)));
        for (int index = 0; index < weights.Length; index++)
        {
            Transpose(index);
        }
    }

    public StateNetwork Network { get; }

    /// <summary>A column for each tied state, and then columns of zeros up to a multiple of <see cref="Panel.Width"/>.</summary>
    public MatrixView TransposedStateWeights => transposes[^1].View;

    public MatrixView TransposedLayer(int layer) => transposes[layer].View;

    /// <summary>Takes a step against the sum of the gradients, the first of which it overwrites.</summary>
    public void Step(NetworkGradient[] gradients, float learningRate, Workers workers)
    {
        stepCount++;
        float rate = learningRate * Math.Min(1, stepCount / WarmUpSteps);
        workers.ForEach(weights.Length, index =>
        {
            bool isLayer = index < Network.Layers.Length;
            Matrix PartOf(NetworkGradient gradient) => isLayer ? gradient.Layers[index] : gradient.StateWeights;

            Matrix sum = PartOf(gradients[0]);
            foreach (NetworkGradient gradient in gradients.AsSpan(1))
            {
                TensorPrimitives.Add(sum.Values, PartOf(gradient).Values, sum.Values);
            }

            if (!isLayer)
            {
                StepGroups(sum, rate);
            }

            Span<float> values = weights[index].Values;
            adams[index].ReplaceByDirection(sum.Values);
            TensorPrimitives.Multiply(values, 1 - (rate * WeightDecay), values);
            TensorPrimitives.MultiplyAdd(sum.Values, -rate, values, values);
            Transpose(index);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepGroups(Matrix stateGradient, float rate)
    {
        groupGradient.Values.Clear();
        for (int group = 0; group < stateGroups.Length; group++)
        {
            foreach (int state in stateGroups[group])
            {
                VectorMath.Add(groupGradient[group], stateGradient[state], groupGradient[group]);
            }
        }

        groupAdam.ReplaceByDirection(groupGradient.Values);
        for (int group = 0; group < stateGroups.Length; group++)
        {
            foreach (int state in stateGroups[group])
            {
                Span<float> ofState = Network.StateWeights[state];
                TensorPrimitives.MultiplyAdd(groupGradient[group], -rate, ofState, ofState);
            }
        }
    }

    // The rows are taken a few at a time, so that both matrices are read and written in whole cache lines.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(int index)
    {
        const int RowsPerTile = 16;
        (int rowCount, int columnCount) = (weights[index].RowCount, weights[index].ColumnCount);
        ReadOnlySpan<float> source = weights[index].Values;
        for (int firstRow = 0; firstRow < rowCount; firstRow += RowsPerTile)
        {
            for (int column = 0; column < columnCount; column++)
            {
                Span<float> target = transposes[index][column].Slice(firstRow, Math.Min(RowsPerTile, rowCount - firstRow));
                for (int i = 0; i < target.Length; i++)
                {
                    target[i] = source[((firstRow + i) * columnCount) + column];
                }
            }
        }
    }

    /// <summary>Adam's running moments for a multiple of <see cref="Panel.Width"/> weights.</summary>
    private sealed class Adam(int length)
    {
        private const float FirstMomentRate = 0.1f, SecondMomentRate = 0.005f;

        // Gradients are sums over frames. A weight whose gradients are mostly smaller than this takes shorter steps.
        private const float Epsilon = 0.1f;

        // Added to every gradient. One that stayed at zero would let the moments decay into denormal numbers, which are slow.
        private const float DenormalGuard = 1e-15f;

        private readonly float[] firstMoments = new float[length];
        private readonly float[] secondMoments = new float[length];

        /// <summary>Adds a gradient to the moments, and overwrites it with the step that a rate of 1 would subtract.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void ReplaceByDirection(Span<float> gradient)
        {
            Span<Vector<float>> values = Simd.AsVectors(gradient);
            Span<Vector<float>> first = Simd.AsVectors(firstMoments);
            Span<Vector<float>> second = Simd.AsVectors(secondMoments);
            for (int i = 0; i < values.Length; i++)
            {
                Vector<float> value = values[i] + new Vector<float>(DenormalGuard);
                first[i] += (value - first[i]) * FirstMomentRate;
                second[i] += ((value * value) - second[i]) * SecondMomentRate;
                values[i] = first[i] / (Vector.SquareRoot(second[i]) + new Vector<float>(Epsilon));
            }
        }
    }
}
