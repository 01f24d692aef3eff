using Sonant.Decoding;
using Sonant.LargeMargin;
using Sonant.Lattices;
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

        // The scorer keeps a moving window of frames, so the phones are scored in the order of their starts.
        Dictionary<TimedPhone, double> phoneScores = lattice.Words.Values
            .SelectMany(word => word.Phones)
            .Distinct()
            .OrderBy(phone => phone.Start)
            .ToDictionary(phone => phone, ScoreOf);
        Dictionary<int, double> wordScores =
            lattice.Words.ToDictionary(word => word.Key, word => word.Value.Phones.Sum(phone => phoneScores[phone]));

        LatticeLink Rescore(LatticeLink link)
        {
            double segmentScore = wordScores.GetValueOrDefault(link.TracebackIndex);
            return link with { Acoustic = (HmmScoreWeight * link.Acoustic) + (SegmentScoreWeight * segmentScore) };
        }

        return lattice with { Graph = lattice.Graph with { Links = Array.ConvertAll(lattice.Graph.Links, Rescore) } };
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
