using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// Updates a <see cref="StateNetwork"/> in place by <see cref="Adam"/> with weight decay, and keeps the transposes of its
/// weights, which the products of training need.
/// </summary>
/// <remarks>
/// A tied state takes two steps: its own, and one that it shares with all the tied states at the same position of the same phone.
/// A rare state thus learns from the frames of those others.
/// </remarks>
internal sealed class NetworkOptimizer
{
    private const float WeightDecay = 0.05f;

    // Adam's β₁, β₂ and ε. The last is large because a gradient is a sum over frames.
    private const float FirstMomentDecay = 0.9f, SecondMomentDecay = 0.995f, Epsilon = 0.1f;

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
        groupAdam = CreateAdam(groupGradient);
        weights = [.. network.Layers, network.StateWeights];
        adams = Array.ConvertAll(weights, CreateAdam);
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
            adams[index].ReplaceByStep(sum.Values);
            TensorPrimitives.Multiply(values, 1 - (rate * WeightDecay), values);
            TensorPrimitives.MultiplyAdd(sum.Values, -rate, values, values);
            Transpose(index);
        });
    }

    private static Adam CreateAdam(Matrix weights) => new(weights.Values.Length, FirstMomentDecay, SecondMomentDecay, Epsilon);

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

        groupAdam.ReplaceByStep(groupGradient.Values);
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
}
