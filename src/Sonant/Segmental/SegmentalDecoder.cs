using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Lattices;
using Sonant.Margin;
using Sonant.Numerics;
using Sonant.Text;

namespace Sonant.Segmental;

/// <summary>What a semi-Markov model is to do in recognition, shared by all threads.</summary>
/// <param name="Model">The model.</param>
/// <param name="Phones">Its phones.</param>
/// <param name="Vocabulary">For its own search, phones under an n-gram.</param>
/// <param name="Settings">The weights of that search.</param>
internal sealed record SegmentalTask(SemiMarkovModel Model, PhoneSet Phones, SearchVocabulary Vocabulary, SearchSettings Settings)
{
    /// <summary>True when it rescores the lattices of an HMM instead of searching.</summary>
    public bool Rescores { get; init; }

    /// <summary>True when the n-gram is no more than the bigram that the search uses.</summary>
    public bool IsExactWithoutLattice { get; init; }
}

/// <summary>One thread's use of a semi-Markov model in recognition.</summary>
internal sealed class SegmentalDecoder
{
    // In rescoring, the part of each score that counts.
    private const double HmmShare = 0.75, SegmentShare = 0.3;

    private readonly SegmentalTask task;
    private readonly SegmentScorer scorer;
    private readonly Lazy<(PhoneTransitions Transitions, SegmentalViterbi Viterbi, SearchEntry?[] Entries)> search;

    public SegmentalDecoder(SegmentalTask task)
    {
        (this.task, scorer) = (task, new SegmentScorer(task.Model));
        search = new(() =>
        {
            var transitions = new PhoneTransitions(PhoneBigram.Of(task.Vocabulary, task.Phones, task.Settings));
            transitions.Load(task.Model.Weights);
            SearchEntry?[] entries = PhoneBigram.EntriesOf(task.Vocabulary, task.Phones);
            return (transitions, new SegmentalViterbi(scorer.Table, transitions), entries);
        });
    }

    /// <summary>Under the bigram. An utterance starts as if after a pause.</summary>
    public Hypothesis BestPath(Matrix features)
    {
        (PhoneTransitions transitions, SegmentalViterbi viterbi, _) = search.Value;
        viterbi.Run(features.Rows, transitions.Scores[PhoneLabels.Silence], scorer.Begin(features));
        List<Segment> merged = [];
        foreach (Segment segment in viterbi.Path())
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

        return new Hypothesis([.. merged.Select(WordOf)], viterbi.Best);
    }

    /// <summary>The segments within the beam of the best path under the bigram, with the scores of the whole n-gram.</summary>
    public DecodedLattice Lattice(Matrix features, float beam, string source)
    {
        Hypothesis best = BestPath(features);
        (PhoneTransitions transitions, SegmentalViterbi viterbi, SearchEntry?[] entries) = search.Value;
        List<(Segment Segment, float Score)> kept = SegmentSweep.Within(viterbi, transitions, beam);
        int LabelOf(LatticeLink link) => link.Source < 0 ? -1 : kept[link.Source].Segment.Label;
        IGrammar grammar =
            CorrectedGrammar.Of(task.Vocabulary, task.Phones, task.Model.Weights, task.Settings.LanguageWeight).Grammar;
        int WordIdOf(LatticeLink link) => entries[LabelOf(link)]!.Word;
        LinkGraph? segments = GraphOf(kept, features.Rows) is { } all ? Thinning.Apply(all, LabelOf) : null;
        if (segments is null || Expansion.Expand(segments, grammar, WordIdOf, source)?.PruneByBeam(beam) is not { } graph)
        {
            return DecodedLattice.Of(best, task.Settings.LatticeWeights);
        }

        IEnumerable<int> used = graph.Links.Select(link => link.Source).Where(index => index >= 0).Distinct();
        return new DecodedLattice(graph, used.ToDictionary(index => index, index => WordOf(kept[index].Segment)));
    }

    /// <summary>Mixes the model's score of each link's phones, at their times, into the link's acoustic score.</summary>
    public DecodedLattice Rescore(DecodedLattice lattice, Matrix features)
    {
        scorer.Begin(features);
        Dictionary<TimedPhone, double> phones = lattice.Words.Values.SelectMany(word => word.Phones).Distinct()
            .OrderBy(phone => phone.Start).ToDictionary(phone => phone, ScoreOf);
        Dictionary<int, double> words = lattice.Words.ToDictionary(
            each => each.Key, each => each.Value.Phones.Sum(phone => phones[phone]));
        LatticeLink Rescored(LatticeLink link) =>
            link with { Acoustic = (HmmShare * link.Acoustic) + (SegmentShare * words.GetValueOrDefault(link.Source)) };
        return lattice with { Graph = lattice.Graph with { Links = Array.ConvertAll(lattice.Graph.Links, Rescored) } };
    }

    // A node is a frame, since a segment's score does not depend on its neighbours.
    private LinkGraph? GraphOf(List<(Segment Segment, float Score)> segments, int frames)
    {
        LatticeLink LinkOf((Segment Segment, float Score) each, int index)
        {
            (int label, int start, int end) = each.Segment;
            return new LatticeLink(
                start, end, label == PhoneLabels.Silence ? null : search.Value.Entries[label]!.Label, each.Score, 0)
            {
                Pronunciation = label == PhoneLabels.Silence && start > 0 ? -task.Settings.SilencePenalty : 0,
                Source = index,
            };
        }

        return LinkGraph.Connected(
            [.. Enumerable.Range(0, frames + 1).Append(frames).Select(FrontEndSettings.SecondsAt)],
            [.. segments.Select(LinkOf).OrderBy(link => link.From), new(frames, frames + 1, null, 0, 0) { Source = -1 }],
            task.Settings.LatticeWeights);
    }

    // The filler is scored as silence is: it has no label, and is seldom in a lexicon.
    private double ScoreOf(TimedPhone phone)
    {
        int label = PhoneLabels.Of(phone.Phone);
        double score = scorer.ScoreOf(new Segment(label, phone.Start, phone.End));
        return label == PhoneLabels.Silence
            ? score
            : score + PhoneTransitions.EntryCorrection(task.Model.Weights, task.Model.Labels, label);
    }

    // A segment is in no tied state, so these words cannot guide adaptation.
    private DecodedWord WordOf(Segment segment)
    {
        TimedState whole = new(-1, segment.Start, segment.End), none = whole with { Start = segment.End };
        return new(search.Value.Entries[segment.Label]!, [new TimedPhone(PhoneLabels.PhoneOf(segment.Label), whole, none, none)]);
    }
}
