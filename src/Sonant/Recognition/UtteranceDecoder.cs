using Sonant.Acoustics;
using Sonant.Adaptation;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Lattices;
using Sonant.Numerics;
using Sonant.Segmental;

namespace Sonant.Recognition;

/// <summary>One thread's searches, whose networks keep what they have built from one utterance to the next.</summary>
internal sealed class UtteranceDecoder
{
    private readonly SearchTask task;
    private readonly HmmTable table;
    private readonly BeamSearch search;
    private readonly ScorerCache<FrameScores> scores = new(scorer => new FrameScores(scorer));
    private readonly SegmentalDecoder? segmental;
    private BeamSearch? bigramSearch;

    public UtteranceDecoder(SearchTask task)
    {
        (this.task, table) = (task, new HmmTable(task.Hmms, task.Vocabulary.IsOfPhones));
        search = new BeamSearch(table, task.Vocabulary, task.Settings);
        segmental = task.Segmental is null ? null : new SegmentalDecoder(task.Segmental);
    }

    /// <summary>Starts the search, for frames to be fed to it.</summary>
    public BeamSearch Begin(SpeakerModel model, SearchLimits limits)
    {
        search.Begin(scores.For(model.Scorer), limits);
        return search;
    }

    /// <summary>The best path of the last pass, which is the one in which a semi-Markov model has its say.</summary>
    public Hypothesis FinalPath(StaticFeatures utterance, SpeakerModel model) => task.Segmental switch
    {
        null => BestPath(utterance, model, task.Limits),
        { IsExactWithoutLattice: true } => segmental!.BestPath(model.Projection.Apply(utterance.Frames)),
        _ => FinalLattice(utterance, model).BestPath(),
    };

    public DecodedLattice FinalLattice(StaticFeatures utterance, SpeakerModel model) => task.Segmental switch
    {
        null => Lattice(utterance, model, task.Limits),
        { Rescores: true } =>
            segmental!.Rescore(Lattice(utterance, model, task.Limits), model.Projection.Apply(utterance.Frames)),
        _ => segmental!.Lattice(model.Projection.Apply(utterance.Frames), task.Limits.LatticeBeam, utterance.Utterance.Source),
    };

    /// <summary>Words come from the lattice, whose language-model scores are exact and have their full weight.</summary>
    public Hypothesis BestPath(StaticFeatures utterance, SpeakerModel model, SearchLimits limits) =>
        task.Vocabulary.IsOfPhones && task.Map is null
            ? BestPath(model.Projection.Apply(utterance.Frames), model.Scorer, limits, task.Boundaries?.Invoke(utterance.Frames))
            : Lattice(utterance, model, limits).BestPath();

    /// <summary>The search's own best path, with no lattice.</summary>
    public Hypothesis BestPath(Matrix features, IStateScorer scorer, SearchLimits limits, float[]? boundaries = null) =>
        Run(search, features, scorer, limits with { LatticeBeam = 0 }, boundaries).BestPath();

    public DecodedLattice Lattice(StaticFeatures utterance, SpeakerModel model, SearchLimits limits)
    {
        (Matrix features, string source) = (model.Projection.Apply(utterance.Frames), utterance.Utterance.Source);
        float[]? boundaries = task.Boundaries?.Invoke(utterance.Frames);
        if (task.Map is not var (bigram, full))
        {
            return Run(search, features, model.Scorer, limits, boundaries).Lattice(source);
        }

        bigramSearch ??= new BeamSearch(table, bigram, task.Settings);
        DecodedLattice first = Run(bigramSearch, features, model.Scorer, limits, boundaries).Lattice(source, allTimings: true);
        var traceSearch = new BeamSearch(table, TraceGrammar.Of(first, bigram.Grammar), task.Settings);
        Run(traceSearch, features, model.Scorer, limits with { LatticeBeam = 1.5f * limits.LatticeBeam }, boundaries);
        DecodedLattice linked = traceSearch.HasEnding ? traceSearch.Lattice(source) : first;
        LinkGraph pruned = linked.Graph.PruneByPosterior(TraceGrammar.LeastLinkPosterior);
        return linked with { Graph = Expansion.Rescore(pruned, full, source) ?? pruned };
    }

    // When no sentence ends within the beam, as happens with a strict grammar, a wider one is tried.
    private BeamSearch Run(BeamSearch chosen, Matrix features, IStateScorer scorer, SearchLimits limits, float[]? boundaries)
    {
        foreach (int widening in (ReadOnlySpan<int>)[1, 2, 8])
        {
            chosen.Begin(
                scores.For(scorer),
                limits with { Beam = widening * limits.Beam, MostActive = widening * limits.MostActive },
                boundaries);
            chosen.Advance(features.View);
            if (chosen.HasEnding)
            {
                break;
            }
        }

        return chosen;
    }
}
