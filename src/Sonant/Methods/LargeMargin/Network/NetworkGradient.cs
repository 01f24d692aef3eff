using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// Back-propagation: turns the derivatives of a loss by the states' scores into its gradient by the weights of a
/// <see cref="StateNetwork"/>, for the batch that <see cref="Activations"/> ran last. Not thread-safe.
/// </summary>
/// <param name="optimizer">Holds the network, and the transposes of its layers.</param>
internal sealed class NetworkGradient(NetworkOptimizer optimizer)
{
    // A layer's gradient is summed over this many frames at a time, so that the operands of the product stay in the cache.
    private const int FramesPerProduct = 192;

    private readonly StateNetwork network = optimizer.Network;
    private readonly Matrix product = new(0, 0);

    // The derivatives by the current layer's outputs and by its inputs, with a row for each frame.
    private Matrix outputDerivatives = new(0, 0);
    private Matrix inputDerivatives = new(0, 0);

    public NetworkActivations Activations { get; } = new(optimizer.Network);

    /// <summary>The gradient, in the shapes of <see cref="StateNetwork.Layers"/>.</summary>
    public Matrix[] Layers { get; } = Array.ConvertAll(optimizer.Network.Layers, ZerosLike);

    public Matrix StateWeights { get; } = ZerosLike(optimizer.Network.StateWeights);

    /// <summary>Computes the gradient from a derivative for every frame (row) and state (column).</summary>
    public void Compute(MatrixView scoreDerivatives)
    {
        outputDerivatives.Reshape(scoreDerivatives.RowCount, network.EmbeddingSize);
        MatrixProduct.Multiply(scoreDerivatives.Transposed, Activations.Embeddings.View, StateWeights.Values);
        MatrixProduct.Multiply(scoreDerivatives, network.StateWeights.View, outputDerivatives.Values);
        Backpropagate();
    }

    /// <summary>Computes the gradient from the derivatives for a few states at each frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(ReadOnlySpan<Occupancy> scoreDerivatives)
    {
        Matrix embeddings = Activations.Embeddings;
        outputDerivatives.Reshape(embeddings.RowCount, network.EmbeddingSize).Values.Clear();
        StateWeights.Values.Clear();
        foreach ((int frame, int state, float derivative) in scoreDerivatives)
        {
            Span<float> ofFrame = outputDerivatives[frame];
            TensorPrimitives.MultiplyAdd(network.StateWeights[state], derivative, ofFrame, ofFrame);
            TensorPrimitives.MultiplyAdd(embeddings[frame], derivative, StateWeights[state], StateWeights[state]);
        }

        Backpropagate();
    }

    private static Matrix ZerosLike(Matrix weights) => new(weights.RowCount, weights.ColumnCount);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backpropagate()
    {
        for (int layer = Layers.Length - 1; layer >= 0; layer--)
        {
            // The last output is the constant 1, on which the layer's weights have no effect.
            for (int frame = 0; frame < outputDerivatives.RowCount; frame++)
            {
                outputDerivatives[frame][^1] = 0;
            }

            Matrix inputs = Activations.InputOf(layer);
            SumOverFrames(inputs, Layers[layer]);
            if (layer > 0)
            {
                PropagateToInputs(optimizer.TransposedLayer(layer), inputs);
                (outputDerivatives, inputDerivatives) = (inputDerivatives, outputDerivatives);
            }
        }
    }

    // Sets a layer's gradient to inputsᵀ × outputDerivatives.
    private void SumOverFrames(Matrix inputs, Matrix gradient)
    {
        product.Reshape(gradient.RowCount, gradient.ColumnCount);
        for (int first = 0; first < inputs.RowCount; first += FramesPerProduct)
        {
            int count = Math.Min(FramesPerProduct, inputs.RowCount - first);
            Span<float> result = first == 0 ? gradient.Values : product.Values;
            MatrixProduct.Multiply(
                inputs.View.RowRange(first, count).Transposed, outputDerivatives.View.RowRange(first, count), result);
            if (first > 0)
            {
                TensorPrimitives.Add(gradient.Values, result, gradient.Values);
            }
        }
    }

    // Sets inputDerivatives to outputDerivatives × weightsᵀ, and to 0 where the rectifier has cut an input off.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PropagateToInputs(MatrixView transposedWeights, Matrix inputs)
    {
        inputDerivatives.Reshape(inputs.RowCount, inputs.ColumnCount);
        MatrixProduct.Multiply(outputDerivatives.View, transposedWeights, inputDerivatives.Values);

        Span<Vector<float>> derivatives = Simd.AsVectors(inputDerivatives.Values);
        Span<Vector<float>> values = Simd.AsVectors(inputs.Values);
        for (int i = 0; i < derivatives.Length; i++)
        {
            derivatives[i] &= Vector.GreaterThan<float>(values[i], Vector<float>.Zero);
        }
    }
}
