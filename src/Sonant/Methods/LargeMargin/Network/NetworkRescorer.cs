using Sonant.Decoding;
using Sonant.Numerics;
using Sonant.Recognition;

namespace Sonant.LargeMargin;

/// <summary>
/// Rescores the HMMs' lattices with a <see cref="StateNetwork"/>: each link's acoustic score becomes a weighted sum of the HMMs'
/// score and of the network's scores of its states, at the times that the HMMs found. Each thread has its own.
/// </summary>
/// <param name="network">The network.</param>
/// <param name="wordsArePhones">True in phone recognition, whose best path has no confidences.</param>
internal sealed class NetworkRescorer(StateNetwork network, bool wordsArePhones) : IFinalPassDecoder
{
    /// <summary>The factors on the two scores.</summary>
    public const double HmmWeight = 0.6, NetworkWeight = 0.45;

    private const int FramesPerBatch = 192;

    private readonly NetworkActivations activations = new(network);
    private readonly Matrix embeddings = new(0, 0);

    public Hypothesis BestPath(FinalPassInput input)
    {
        Hypothesis best = Lattice(input).BestPath();
        return wordsArePhones ? best with { Words = [.. best.Words.Select(word => word with { Confidence = null })] } : best;
    }

    public DecodedLattice Lattice(FinalPassInput input)
    {
        DecodedLattice lattice = input.RunHmmSearch();
        ComputeEmbeddings(input.Features);
        return lattice.Rescore(HmmWeight, NetworkWeight, phone => phone.StateSegments.Sum(ScoreOf));
    }

    private void ComputeEmbeddings(Matrix features)
    {
        Matrix scaled = network.Scale(features);
        embeddings.Reshape(features.RowCount, network.EmbeddingSize);
        for (int first = 0; first < features.RowCount; first += FramesPerBatch)
        {
            int count = Math.Min(FramesPerBatch, features.RowCount - first);
            activations.Forward(scaled, first, count).Values.CopyTo(embeddings.RowRange(first, count));
        }
    }

    private double ScoreOf(TimedState segment)
    {
        double score = 0;
        for (int frame = segment.Start; frame < segment.End; frame++)
        {
            score += VectorMath.Dot(network.StateWeights[segment.State], embeddings[frame]);
        }

        return score;
    }
}
