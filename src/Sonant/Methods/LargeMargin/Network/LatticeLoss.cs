using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Recognition;

namespace Sonant.LargeMargin;

/// <summary>
/// The sequence-margin loss of a <see cref="DenominatorLattice"/> whose states are scored by a <see cref="StateNetwork"/>, with a
/// small share from fixed Gaussians. Not thread-safe.
/// </summary>
/// <param name="network">The network.</param>
/// <param name="softMaxScale">Multiplies all scores in the soft-max.</param>
internal sealed class LatticeLoss(StateNetwork network, float softMaxScale)
{
    /// <summary>
    /// The factor on the Gaussians' scores. It is lower than in recognition, which leaves the network more errors to learn from.
    /// </summary>
    public const float GaussianWeight = 0.3f;

    private readonly ScorerCache<FrameScores> scores = new(gaussians => new FrameScores(new SumScorer(network, gaussians)));
    private readonly Matrix featuresAndEmbeddings = new(0, 0);
    private readonly StructList<Occupancy> derivatives = new();
    private readonly StructList<double> scratch = new();

    /// <summary>Returns the loss, and leaves its gradient, divided by the scale, in <paramref name="gradient"/>.</summary>
    /// <param name="lattice">An utterance's lattice.</param>
    /// <param name="gaussians">The Gaussians for that utterance.</param>
    /// <param name="features">Its features, for the Gaussians.</param>
    /// <param name="scaledFeatures">Its scaled features, for the network.</param>
    /// <param name="gradient">Runs the network.</param>
    public double Evaluate(
        DenominatorLattice lattice, IStateScorer gaussians, Matrix features, Matrix scaledFeatures, NetworkGradient gradient)
    {
        Matrix embeddings = gradient.Activations.Forward(scaledFeatures, 0, features.RowCount);
        featuresAndEmbeddings.Reshape(features.RowCount, features.ColumnCount + embeddings.ColumnCount);
        for (int frame = 0; frame < features.RowCount; frame++)
        {
            features[frame].CopyTo(featuresAndEmbeddings[frame]);
            embeddings[frame].CopyTo(featuresAndEmbeddings[frame][features.ColumnCount..]);
        }

        derivatives.Clear();
        FrameScores sums = scores.For(gaussians);
        double loss = lattice.Evaluate(sums, featuresAndEmbeddings.View, softMaxScale, firstFrame: 0, derivatives, scratch);
        gradient.Compute(derivatives.Span);
        return loss;
    }

    /// <summary>Scores frames that hold the features and then the embedding, for one thread.</summary>
    private sealed class SumScorer(StateNetwork network, IStateScorer gaussians) : IStateScorer, IBlockScorer
    {
        private readonly IBlockScorer gaussianScorer = gaussians.CreateBlockScorer();
        private readonly Panel embeddings = new(network.EmbeddingSize);
        private readonly Panel networkScores = new(gaussians.StateCount);

        public int StateCount => gaussians.StateCount;

        public int Dimension => gaussians.Dimension + network.EmbeddingSize;

        public IBlockScorer CreateBlockScorer() => this;

        public void Load(MatrixView frames)
        {
            gaussianScorer.Load(new MatrixView(frames.Values, frames.RowCount, gaussians.Dimension, frames.RowStride));
            embeddings.SetColumns(
                0, new MatrixView(frames.Values[gaussians.Dimension..], frames.RowCount, embeddings.RowCount, frames.RowStride));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Score(ReadOnlySpan<int> states, Panel scores)
        {
            gaussianScorer.Score(states, scores);
            MatrixProduct.Multiply(network.StateWeights.View, states, embeddings.View(embeddings.RowCount), networkScores.Values);
            for (int i = 0; i < states.Length; i++)
            {
                TensorPrimitives.MultiplyAdd(scores[states[i]], GaussianWeight, networkScores[i], scores[states[i]]);
            }
        }
    }
}
