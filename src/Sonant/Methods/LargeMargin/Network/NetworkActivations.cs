using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>Runs a <see cref="StateNetwork"/> on a batch of frames, and keeps each layer's output. Not thread-safe.</summary>
internal sealed class NetworkActivations(StateNetwork network)
{
    // The input and then the output of each layer, with a row for each frame.
    private readonly Matrix[] activations = [.. Enumerable.Range(0, network.Layers.Length + 1).Select(_ => new Matrix(0, 0))];

    /// <summary>The embedding of each frame of the latest batch.</summary>
    public Matrix Embeddings => activations[^1];

    public Matrix InputOf(int layer) => activations[layer];

    /// <summary>Returns the matrix that the caller fills, by <see cref="StateNetwork.WriteInput"/>, before a pass.</summary>
    public Matrix BeginBatch(int frameCount) => activations[0].Reshape(frameCount, network.Layers[0].RowCount);

    /// <summary>Computes the embeddings of consecutive frames of an utterance.</summary>
    public Matrix Forward(Matrix scaledFeatures, int firstFrame, int frameCount)
    {
        Matrix inputs = BeginBatch(frameCount);
        for (int row = 0; row < frameCount; row++)
        {
            StateNetwork.WriteInput(scaledFeatures, firstFrame + row, inputs[row]);
        }

        return Forward();
    }

    /// <summary>Computes the embeddings of the batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix Forward()
    {
        for (int layer = 0; layer < network.Layers.Length; layer++)
        {
            Matrix weights = network.Layers[layer];
            Matrix outputs = activations[layer + 1].Reshape(activations[layer].RowCount, weights.ColumnCount);
            MatrixProduct.Multiply(activations[layer].View, weights.View, outputs.Values);
            if (outputs != Embeddings)
            {
                foreach (ref Vector<float> values in Simd.AsVectors(outputs.Values))
                {
                    values = Vector.MaxNative(values, Vector<float>.Zero);
                }
            }

            for (int frame = 0; frame < outputs.RowCount; frame++)
            {
                outputs[frame][^1] = 1;
            }
        }

        return Embeddings;
    }
}
