using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.LargeMargin;
using Sonant.Lattices;
using Sonant.Numerics;
using Sonant.Text;

namespace Sonant.SemiMarkov;

/// <summary>What a semi-Markov model is to do in recognition, shared by all threads.</summary>
/// <param name="Model">The model.</param>
/// <param name="Phones">Its phones.</param>
/// <param name="Vocabulary">For its own search, phones under an n-gram.</param>
/// <param name="Settings">The weights of that search.</param>
internal sealed record SegmentalSearchConfig(SemiMarkovModel Model, PhoneSet Phones, SearchVocabulary Vocabulary, SearchWeights Settings)
{
    /// <summary>True when it rescores the lattices of an HMM instead of searching.</summary>
    public bool RescoresLattices { get; init; }

    /// <summary>True when the n-gram is no more than the bigram that the search uses.</summary>
    public bool IsExactWithoutLattice { get; init; }
}

/// <summary>One thread's use of a semi-Markov model in recognition.</summary>
internal sealed class SegmentalDecoder
{
    // In rescoring, the part of each score that counts.
    private const double HmmScoreWeight = 0.75, SegmentScoreWeight = 0.3;

    private readonly SegmentalSearchConfig task;
    private readonly SegmentScorer scorer;
    private readonly Lazy<(PhoneTransitions Transitions, SegmentalViterbi Viterbi, VocabularyEntry?[] Entries)> search;

    public SegmentalDecoder(SegmentalSearchConfig task)
    {
        (this.task, scorer) = (task, new SegmentScorer(task.Model));
        search = new(() =>
        {
            var transitions = new PhoneTransitions(PhoneBigram.ScoreMatrix(task.Vocabulary, task.Phones, task.Settings));
            transitions.LoadWeights(task.Model.Weights);
            VocabularyEntry?[] entries = PhoneBigram.EntriesByLabel(task.Vocabulary, task.Phones);
            return (transitions, new SegmentalViterbi(scorer.Table, transitions), entries);
        });
    }

    /// <summary>Under the bigram. An utterance starts as if after a pause.</summary>
    public Hypothesis BestPath(Matrix features)
    {
        (PhoneTransitions transitions, SegmentalViterbi viterbi, _) = search.Value;
        viterbi.Run(features.RowCount, transitions.Scores[PhoneLabels.Silence], scorer.BeginUtterance(features));
        List<LabelledSegment> merged = [];
        foreach (LabelledSegment segment in viterbi.Traceback())
        {
            if (segment.Label == PhoneLabels.Silence && merged is [.., { Label: PhoneLabels.Silence } pause])
            {
                merged[^1] = pause with { End = segment.End };
            }
            else
            {
                merged.Add(segment);
            }
        }

        return new Hypothesis([.. merged.Select(WordOf)], viterbi.BestScore);
    }

    /// <summary>The segments within the beam of the best path under the bigram, with the scores of the whole n-gram.</summary>
    public DecodedLattice GenerateLattice(Matrix features, float beam, string source)
    {
        Hypothesis best = BestPath(features);
        (PhoneTransitions transitions, SegmentalViterbi viterbi, VocabularyEntry?[] entries) = search.Value;
        List<(LabelledSegment Segment, float Score)> kept = SegmentBeamPruning.SegmentsWithinBeam(viterbi, transitions, beam);
        int LabelOf(LatticeLink link) => link.TracebackIndex < 0 ? -1 : kept[link.TracebackIndex].Segment.Label;
        IGrammar grammar =
            CorrectedPhoneGrammar.ApplyTo(task.Vocabulary, task.Phones, task.Model.Weights, task.Settings.LanguageWeight).Grammar;
        int WordIdOf(LatticeLink link) => entries[LabelOf(link)]!.Word;
        LatticeGraph? segments = GraphOf(kept, features.RowCount) is { } all ? WordPairPruning.Prune(all, LabelOf) : null;
        if (segments is null || LatticeExpansion.Expand(segments, grammar, WordIdOf, source)?.PruneByBeam(beam) is not { } graph)
        {
            return DecodedLattice.FromHypothesis(best, task.Settings.LatticeWeights);
        }

        IEnumerable<int> used = graph.Links.Select(link => link.TracebackIndex).Where(index => index >= 0).Distinct();
        return new DecodedLattice(graph, used.ToDictionary(index => index, index => WordOf(kept[index].Segment)));
    }

    /// <summary>Mixes the model's score of each link's phones, at their times, into the link's acoustic score.</summary>
    public DecodedLattice Rescore(DecodedLattice lattice, Matrix features)
    {
        scorer.BeginUtterance(features);
        Dictionary<TimedPhone, double> phones = lattice.Words.Values.SelectMany(word => word.Phones).Distinct()
            .OrderBy(phone => phone.Start).ToDictionary(phone => phone, ScoreOf);
        Dictionary<int, double> words = lattice.Words.ToDictionary(
            each => each.Key, each => each.Value.Phones.Sum(phone => phones[phone]));
        LatticeLink Rescored(LatticeLink link) =>
            link with { Acoustic = (HmmScoreWeight * link.Acoustic) + (SegmentScoreWeight * words.GetValueOrDefault(link.TracebackIndex)) };
        return lattice with { Graph = lattice.Graph with { Links = Array.ConvertAll(lattice.Graph.Links, Rescored) } };
    }

    // A node is a frame, since a segment's score does not depend on its neighbours.
    private LatticeGraph? GraphOf(List<(LabelledSegment Segment, float Score)> segments, int frames)
    {
        LatticeLink LinkOf((LabelledSegment Segment, float Score) each, int index)
        {
            (int label, int start, int end) = each.Segment;
            return new LatticeLink(
                start, end, label == PhoneLabels.Silence ? null : search.Value.Entries[label]!.Label, each.Score, 0)
            {
                Pronunciation = label == PhoneLabels.Silence && start > 0 ? -task.Settings.SilencePenalty : 0,
                TracebackIndex = index,
            };
        }

        return LatticeGraph.CreateConnected(
            [.. Enumerable.Range(0, frames + 1).Append(frames).Select(FrontEndSettings.SecondsAt)],
            [.. segments.Select(LinkOf).OrderBy(link => link.From), new(frames, frames + 1, null, 0, 0) { TracebackIndex = -1 }],
            task.Settings.LatticeWeights);
    }

    // The filler is scored as silence is: it has no label, and is seldom in a lexicon.
    private double ScoreOf(TimedPhone phone)
    {
        int label = PhoneLabels.LabelOf(phone.Phone);
        double score = scorer.ScoreOf(new LabelledSegment(label, phone.Start, phone.End));
        return label == PhoneLabels.Silence
            ? score
            : score + PhoneTransitions.EntryCorrection(task.Model.Weights, task.Model.LabelCount, label);
    }

    // A segment is in no tied state, so these words cannot guide adaptation.
    private DecodedWord WordOf(LabelledSegment segment)
    {
        TimedState whole = new(-1, segment.Start, segment.End), none = whole with { Start = segment.End };
        return new(search.Value.Entries[segment.Label]!, [new TimedPhone(PhoneLabels.PhoneOf(segment.Label), whole, none, none)]);
    }
}
