using Sonant.Adaptation;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Lattices;
using Sonant.Numerics;
using Sonant.SemiMarkov;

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
        (this.task, table) = (task, new HmmTable(task.Hmms, task.Vocabulary.WordsArePhones));
        search = new BeamSearch(table, task.Vocabulary, task.Weights);
        segmental = task.Segmental is null ? null : new SegmentalDecoder(task.Segmental);
    }

    /// <summary>Starts the search, for frames to be fed to it.</summary>
    public BeamSearch Begin(SpeakerModel model, SearchBeams limits)
    {
        search.Begin(scores.For(model.Scorer), limits);
        return search;
    }

    /// <summary>The best path of the last pass, which is the one in which a semi-Markov model has its say.</summary>
    public Hypothesis FinalPath(StaticFeatures utterance, SpeakerModel model) => task.Segmental switch
    {
        null => BestPath(utterance, model, task.Beams),
        { IsExactWithoutLattice: true } => segmental!.BestPath(model.Projection.Apply(utterance.Frames)),
        _ => FinalLattice(utterance, model).BestPath(),
    };

    public DecodedLattice FinalLattice(StaticFeatures utterance, SpeakerModel model) => task.Segmental switch
    {
        null => Lattice(utterance, model, task.Beams),
        { RescoresLattices: true } =>
            segmental!.Rescore(Lattice(utterance, model, task.Beams), model.Projection.Apply(utterance.Frames)),
        _ => segmental!.GenerateLattice(model.Projection.Apply(utterance.Frames), task.Beams.LatticeBeam, utterance.Utterance.Source),
    };

    /// <summary>Words come from the lattice, whose language-model scores are exact and have their full weight.</summary>
    public Hypothesis BestPath(StaticFeatures utterance, SpeakerModel model, SearchBeams limits) =>
        task.Vocabulary.WordsArePhones && task.Map is null
            ? BestPath(model.Projection.Apply(utterance.Frames), model.Scorer, limits, task.Boundaries?.Invoke(utterance.Frames))
            : Lattice(utterance, model, limits).BestPath();

    /// <summary>The search's own best path, with no lattice.</summary>
    public Hypothesis BestPath(Matrix features, IStateScorer scorer, SearchBeams limits, float[]? boundaries = null) =>
        Run(search, features, scorer, limits with { LatticeBeam = 0 }, boundaries).BestPath();

    public DecodedLattice Lattice(StaticFeatures utterance, SpeakerModel model, SearchBeams limits)
    {
        (Matrix features, string source) = (model.Projection.Apply(utterance.Frames), utterance.Utterance.Source);
        float[]? boundaries = task.Boundaries?.Invoke(utterance.Frames);
        if (task.Map is not var (bigram, full))
        {
            return Run(search, features, model.Scorer, limits, boundaries).BuildLattice(source);
        }

        bigramSearch ??= new BeamSearch(table, bigram, task.Weights);
        DecodedLattice first = Run(bigramSearch, features, model.Scorer, limits, boundaries).BuildLattice(source, allTimings: true);
        var traceSearch = new BeamSearch(table, TraceGrammar.Of(first, bigram.Grammar), task.Weights);
        Run(traceSearch, features, model.Scorer, limits with { LatticeBeam = 1.5f * limits.LatticeBeam }, boundaries);
        DecodedLattice linked = traceSearch.ReachedFinal ? traceSearch.BuildLattice(source) : first;
        LatticeGraph pruned = linked.Graph.PruneByPosterior(TraceGrammar.MinLinkPosterior);
        return linked with { Graph = LatticeExpansion.Rescore(pruned, full, source) ?? pruned };
    }

    // When no sentence ends within the beam, as happens with a strict grammar, a wider one is tried.
    private BeamSearch Run(BeamSearch chosen, Matrix features, IStateScorer scorer, SearchBeams limits, float[]? boundaries)
    {
        foreach (int widening in (ReadOnlySpan<int>)[1, 2, 8])
        {
            chosen.Begin(
                scores.For(scorer),
                limits with { Beam = widening * limits.Beam, MaxActive = widening * limits.MaxActive },
                boundaries);
            chosen.Advance(features.View);
            if (chosen.ReachedFinal)
            {
                break;
            }
        }

        return chosen;
    }
}
