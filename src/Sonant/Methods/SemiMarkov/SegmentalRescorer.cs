using Sonant.Decoding;
using Sonant.LargeMargin;
using Sonant.Recognition;

namespace Sonant.SemiMarkov;

/// <summary>
/// Rescores the HMMs' lattices with a semi-Markov model: each link's acoustic score becomes a weighted sum of the HMMs' score and
/// of the segment scores of its phones, at the times that the HMMs found. Each thread has its own.
/// </summary>
internal sealed class SegmentalRescorer(SemiMarkovModel model) : IFinalPassDecoder
{
    private const double HmmScoreWeight = 0.75, SegmentScoreWeight = 0.3;

    private readonly SegmentScorer scorer = new(model);

    public Hypothesis BestPath(FinalPassInput input) => Lattice(input).BestPath();

    public DecodedLattice Lattice(FinalPassInput input)
    {
        DecodedLattice lattice = input.RunHmmSearch();
        scorer.BeginUtterance(input.Features);
        return lattice.Rescore(HmmScoreWeight, SegmentScoreWeight, ScoreOf);
    }

    // The filler has no label of its own, and is seldom in a lexicon, so it is scored as silence.
    private double ScoreOf(TimedPhone phone)
    {
        int label = PhoneLabels.LabelOf(phone.Phone);
        double score = scorer.ScoreOf(new LabelledSegment(label, phone.Start, phone.End));
        return label == PhoneLabels.Silence
            ? score
            : score + PhoneTransitions.EntryCorrection(model.Weights, model.LabelCount, label);
    }
}
