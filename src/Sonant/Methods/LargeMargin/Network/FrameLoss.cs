using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>A frame of an utterance's scaled features, with the tied state that the reference alignment gives it.</summary>
internal readonly record struct LabelledFrame(Matrix ScaledFeatures, int Frame, int State);

/// <summary>
/// The cross-entropy of separate frames' tied states under a <see cref="StateNetwork"/>. The states' log priors are added to the
/// scores, so the scores themselves become log-likelihoods, up to a constant at each frame. Not thread-safe.
/// </summary>
/// <param name="optimizer">Holds the network.</param>
/// <param name="logPriors">Each tied state's log prior, up to a constant.</param>
internal sealed class FrameLoss(NetworkOptimizer optimizer, float[] logPriors)
{
    // The floor on a log posterior relative to the greatest, which keeps the posteriors from being denormal numbers.
    private const float MinLogPosterior = -30;

    private readonly Matrix scores = new(0, 0);

    /// <summary>Returns the summed loss of the frames, and leaves its gradient in <paramref name="gradient"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(ReadOnlySpan<LabelledFrame> frames, NetworkGradient gradient)
    {
        Matrix inputs = gradient.Activations.BeginBatch(frames.Length);
        for (int row = 0; row < frames.Length; row++)
        {
            StateNetwork.WriteInput(frames[row].ScaledFeatures, frames[row].Frame, inputs[row]);
        }

        MatrixView stateWeights = optimizer.TransposedStateWeights;
        scores.Reshape(frames.Length, stateWeights.ColumnCount);
        MatrixProduct.Multiply(gradient.Activations.Forward().View, stateWeights, scores.Values);

        // Each row of scores is replaced by its derivatives, which are the posteriors less 1 at the reference state.
        double loss = 0;
        for (int row = 0; row < frames.Length; row++)
        {
            Span<float> ofStates = scores[row][..logPriors.Length];
            VectorMath.Add(ofStates, logPriors, ofStates);
            scores[row][logPriors.Length..].Fill(LogDomain.Zero);
            LogDomain.ExpRelativeToMax(scores[row], scale: 1, MinLogPosterior);
            TensorPrimitives.Multiply(ofStates, 1 / TensorPrimitives.Sum(ofStates), ofStates);
            loss -= Math.Log(ofStates[frames[row].State]);
            ofStates[frames[row].State]--;
        }

        gradient.Compute(new MatrixView(scores.Values, frames.Length, logPriors.Length, scores.ColumnCount));
        return loss;
    }
}
