using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.LargeMargin;
using Sonant.Lattices;
using Sonant.Numerics;
using Sonant.Recognition;
using Sonant.Text;

namespace Sonant.SemiMarkov;

/// <summary>
/// Recognises phones with a semi-Markov model alone, by a segmental Viterbi search under a bigram. A longer n-gram is applied to
/// the lattice of that search. Each thread has its own.
/// </summary>
internal sealed class SegmentalDecoder : IFinalPassDecoder
{
    private readonly SemiMarkovModel model;
    private readonly PhoneSet phones;
    private readonly SearchVocabulary vocabulary;
    private readonly SearchWeights weights;
    private readonly SegmentScorer scorer;
    private readonly PhoneTransitions transitions;
    private readonly SegmentalViterbi viterbi;
    private readonly VocabularyEntry?[] entriesByLabel;

    /// <param name="model">The semi-Markov model.</param>
    /// <param name="phones">The model's phones.</param>
    /// <param name="vocabulary">Those phones under an n-gram.</param>
    /// <param name="weights">The language-model weight and the penalties.</param>
    public SegmentalDecoder(SemiMarkovModel model, PhoneSet phones, SearchVocabulary vocabulary, SearchWeights weights)
    {
        this.model = model;
        this.phones = phones;
        this.vocabulary = vocabulary;
        this.weights = weights;
        scorer = new SegmentScorer(model);
        transitions = new PhoneTransitions(PhoneBigram.ScoreMatrix(vocabulary, phones, weights));
        transitions.LoadWeights(model.Weights);
        viterbi = new SegmentalViterbi(scorer.Table, transitions);
        entriesByLabel = PhoneBigram.EntriesByLabel(vocabulary, phones);
    }

    /// <summary>True when the n-gram is longer than a bigram, so that the best path must be taken from the lattice.</summary>
    public bool GrammarExceedsBigram { get; init; }

    public Hypothesis BestPath(FinalPassInput input) =>
        GrammarExceedsBigram ? Lattice(input).BestPath() : BestPath(input.Features);

    /// <summary>The best path under the bigram. An utterance starts as if after a pause.</summary>
    public Hypothesis BestPath(Matrix features)
    {
        viterbi.Run(features.RowCount, transitions.Scores[PhoneLabels.Silence], scorer.BeginUtterance(features));

        // The model has a pause as a run of one-frame segments, which are joined here.
        List<LabelledSegment> segments = [];
        foreach (LabelledSegment segment in viterbi.Traceback())
        {
            if (segment.Label == PhoneLabels.Silence && segments is [.., { Label: PhoneLabels.Silence } pause])
            {
                segments[^1] = pause with { End = segment.End };
            }
            else
            {
                segments.Add(segment);
            }
        }

        return new Hypothesis([.. segments.Select(WordOf)], viterbi.BestScore);
    }

    /// <summary>The segments within the beam of the best path under the bigram, with the scores of the whole n-gram.</summary>
    public DecodedLattice Lattice(FinalPassInput input)
    {
        Hypothesis best = BestPath(input.Features);
        List<(LabelledSegment Segment, float Score)> segments =
            SegmentBeamPruning.SegmentsWithinBeam(viterbi, transitions, input.LatticeBeam);
        if (ExpandedGraphOf(segments, input) is not { } graph)
        {
            return DecodedLattice.FromHypothesis(best, weights.LatticeWeights);
        }

        IEnumerable<int> usedSegments = graph.Links.Select(link => link.TracebackIndex).Where(index => index >= 0).Distinct();
        return new DecodedLattice(graph, usedSegments.ToDictionary(index => index, index => WordOf(segments[index].Segment)));
    }

    // Returns the segments' graph under the n-gram with the learned transitions, or null if no path goes through it.
    private LatticeGraph? ExpandedGraphOf(List<(LabelledSegment Segment, float Score)> segments, FinalPassInput input)
    {
        if (GraphOf(segments, input.Features.RowCount) is not { } complete)
        {
            return null;
        }

        int LabelOf(LatticeLink link) => link.TracebackIndex < 0 ? -1 : segments[link.TracebackIndex].Segment.Label;
        int WordIdOf(LatticeLink link) => entriesByLabel[LabelOf(link)]!.Word;

        IGrammar grammar = CorrectedPhoneGrammar.ApplyTo(vocabulary, phones, model.Weights, weights.LanguageWeight).Grammar;
        LatticeGraph pruned = WordPairPruning.Prune(complete, LabelOf);
        return LatticeExpansion.Expand(pruned, grammar, WordIdOf, input.Source)?.PruneByBeam(input.LatticeBeam);
    }

    // A segment's score does not depend on its neighbours, so the graph has one node for each frame, and then a final node. A
    // link's traceback index is the index of its segment.
    private LatticeGraph? GraphOf(List<(LabelledSegment Segment, float Score)> segments, int frameCount)
    {
        LatticeLink LinkOf((LabelledSegment Segment, float Score) scored, int index)
        {
            (int label, int start, int end) = scored.Segment;
            bool isPause = label == PhoneLabels.Silence;
            return new LatticeLink(start, end, isPause ? null : entriesByLabel[label]!.Label, scored.Score, 0)
            {
                Pronunciation = isPause && start > 0 ? -weights.SilencePenalty : 0,
                TracebackIndex = index,
            };
        }

        double[] nodeTimes = [.. Enumerable.Range(0, frameCount + 1).Append(frameCount).Select(FrontEndSettings.SecondsAt)];
        var finalLink = new LatticeLink(frameCount, frameCount + 1, null, 0, 0) { TracebackIndex = -1 };
        return LatticeGraph.CreateConnected(
            nodeTimes, [.. segments.Select(LinkOf).OrderBy(link => link.From), finalLink], weights.LatticeWeights);
    }

    // A segment is in no tied state, so these words cannot guide adaptation.
    private DecodedWord WordOf(LabelledSegment segment)
    {
        var whole = new TimedState(-1, segment.Start, segment.End);
        TimedState empty = whole with { Start = segment.End };
        var phone = new TimedPhone(PhoneLabels.PhoneOf(segment.Label), whole, empty, empty);
        return new DecodedWord(entriesByLabel[segment.Label]!, [phone]);
    }
}
