using System.Numerics.Tensors;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// A feed-forward network that scores tied states. Its layers turn a frame and its neighbours into a short vector, the
/// <em>embedding</em>, and a state's score is the product of that vector with the state's weights.
/// </summary>
/// <remarks>
/// Every layer but the last is rectified. The input and each layer's output end in a constant 1, whose weights are the biases.
/// </remarks>
/// <param name="InputScales">The factor on each feature, which gives it unit variance within a Gaussian.</param>
/// <param name="Layers">Each has a row for each input, and columns for a multiple of <see cref="Panel.Width"/> outputs.</param>
/// <param name="StateWeights">A row for each tied state, and a column for each element of the embedding.</param>
internal sealed record StateNetwork(float[] InputScales, Matrix[] Layers, Matrix StateWeights)
{
    public const int LayerCount = 3;

    // The input is a frame and this many others on each side, which lie ContextStep frames apart.
    private const int ContextCount = 2;
    private const int ContextStep = 3;

    private const float MaxWeight = 1e3f;

    public int EmbeddingSize => StateWeights.ColumnCount;

    /// <summary>False if a weight is not a number, or so large that the scores could overflow.</summary>
    public bool IsInRange => Layers.Append(StateWeights).All(weights => RangeCheck.AreWithin(weights.Values, MaxWeight));

    /// <summary>Returns an untrained network for the features and the states of a model. All its scores are 0.</summary>
    /// <param name="gaussians">The model.</param>
    /// <param name="hiddenSize">The number of units in each layer but the last, which has a quarter as many.</param>
    /// <param name="random">Draws the layers' weights.</param>
    public static StateNetwork Create(GaussianMixtures gaussians, int hiddenSize, Random random)
    {
        var layers = new Matrix[LayerCount];
        int inputCount = InputSizeFor(gaussians.Dimension);
        for (int layer = 0; layer < layers.Length; layer++)
        {
            // A variance of 2 / inputs keeps the size of the values from one rectified layer to the next.
            layers[layer] = new Matrix(inputCount, Panel.PaddedWidth(layer < layers.Length - 1 ? hiddenSize : hiddenSize / 4));
            random.AddUniformNoise(layers[layer].Values, Math.Sqrt(2.0 / inputCount));
            inputCount = layers[layer].ColumnCount;
        }

        float ScaleOf(int feature) => 1 / MathF.Sqrt(gaussians.Components.Average(gaussian => gaussian.Variance[feature]));
        float[] inputScales = [.. Enumerable.Range(0, gaussians.Dimension).Select(ScaleOf)];
        return new StateNetwork(inputScales, layers, new Matrix(gaussians.StateCount, inputCount));
    }

    public static int InputSizeFor(int dimension) => (((2 * ContextCount) + 1) * dimension) + 1;

    /// <summary>Writes the input for one frame of scaled features. The first and last frames repeat beyond the ends.</summary>
    public static void WriteInput(Matrix scaledFeatures, int frame, Span<float> input)
    {
        input[^1] = 1;
        for (int offset = -ContextCount; offset <= ContextCount; offset++)
        {
            int neighbour = Math.Clamp(frame + (offset * ContextStep), 0, scaledFeatures.RowCount - 1);
            scaledFeatures[neighbour].CopyTo(input[((offset + ContextCount) * scaledFeatures.ColumnCount)..]);
        }
    }

    /// <summary>Returns a copy of the features that is multiplied by <see cref="InputScales"/>.</summary>
    public Matrix Scale(Matrix features)
    {
        var scaled = new Matrix(features.RowCount, features.ColumnCount);
        for (int frame = 0; frame < features.RowCount; frame++)
        {
            TensorPrimitives.Multiply(features[frame], InputScales, scaled[frame]);
        }

        return scaled;
    }
}
