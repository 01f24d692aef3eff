using Sonant.Acoustics;
using Sonant.Adaptation;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Lattices;
using Sonant.Numerics;

namespace Sonant.Recognition;

/// <summary>One thread's searches, whose networks keep what they have built from one utterance to the next.</summary>
internal sealed class UtteranceDecoder
{
    private readonly SearchTask task;
    private readonly HmmTable table;
    private readonly BeamSearch search;
    private readonly ScorerCache<FrameScores> scores = new(scorer => new FrameScores(scorer));
    private BeamSearch? bigramSearch;

    public UtteranceDecoder(SearchTask task)
    {
        (this.task, table) = (task, new HmmTable(task.Hmms, task.Vocabulary.IsOfPhones));
        search = new BeamSearch(table, task.Vocabulary, task.Settings);
    }

    /// <summary>Starts the search, for frames to be fed to it.</summary>
    public BeamSearch Begin(SpeakerModel model, SearchLimits limits)
    {
        search.Begin(scores.For(model.Scorer), limits);
        return search;
    }

    /// <summary>Words come from the lattice, whose language-model scores are exact and have their full weight.</summary>
    public Hypothesis BestPath(StaticFeatures utterance, SpeakerModel model, SearchLimits limits) =>
        task.Vocabulary.IsOfPhones && task.Map is null
            ? Run(search, model.Projection.Apply(utterance.Frames), model, limits with { LatticeBeam = 0 }).BestPath()
            : Lattice(utterance, model, limits).BestPath();

    public DecodedLattice Lattice(StaticFeatures utterance, SpeakerModel model, SearchLimits limits)
    {
        (Matrix features, string source) = (model.Projection.Apply(utterance.Frames), utterance.Utterance.Source);
        if (task.Map is not var (bigram, full))
        {
            return Run(search, features, model, limits).Lattice(source);
        }

        bigramSearch ??= new BeamSearch(table, bigram, task.Settings);
        DecodedLattice first = Run(bigramSearch, features, model, limits).Lattice(source, allTimings: true);
        var traceSearch = new BeamSearch(table, TraceGrammar.Of(first, bigram.Grammar), task.Settings);
        Run(traceSearch, features, model, limits with { LatticeBeam = 1.5f * limits.LatticeBeam });
        DecodedLattice linked = traceSearch.HasEnding ? traceSearch.Lattice(source) : first;
        LinkGraph pruned = linked.Graph.PruneByPosterior(TraceGrammar.LeastLinkPosterior);
        return linked with { Graph = Expansion.Rescore(pruned, full, source) ?? pruned };
    }

    // When no sentence ends within the beam, as happens with a strict grammar, a wider one is tried.
    private BeamSearch Run(BeamSearch chosen, Matrix features, SpeakerModel model, SearchLimits limits)
    {
        foreach (int widening in (ReadOnlySpan<int>)[1, 2, 8])
        {
            chosen.Begin(
                scores.For(model.Scorer),
                limits with { Beam = widening * limits.Beam, MostActive = widening * limits.MostActive });
            chosen.Advance(features.View);
            if (chosen.HasEnding)
            {
                break;
            }
        }

        return chosen;
    }
}
