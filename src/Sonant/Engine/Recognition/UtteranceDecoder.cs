using Sonant.Adaptation;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Lattices;
using Sonant.Numerics;

namespace Sonant.Recognition;

/// <summary>
/// Recognises one utterance at a time, on one thread. Its search networks keep what they have built from one utterance to the
/// next.
/// </summary>
internal sealed class UtteranceDecoder
{
    // The search that links a MAP lattice's traces gets this multiple of the lattice beam.
    private const float TraceLatticeBeamFactor = 1.5f;

    private readonly SearchTask task;
    private readonly HmmTable hmmTable;
    private readonly BeamSearch search;
    private readonly IFinalPassDecoder? finalPass;
    private readonly ScorerCache<FrameScores> frameScores = new(scorer => new FrameScores(scorer));
    private BeamSearch? bigramSearch;

    public UtteranceDecoder(SearchTask task)
    {
        this.task = task;
        hmmTable = new HmmTable(task.Hmms, task.Vocabulary.WordsArePhones);
        search = new BeamSearch(hmmTable, task.Vocabulary, task.Weights);
        finalPass = task.CreateFinalPass?.Invoke();
    }

    // When no sentence ends within the beam, as happens with a strict grammar, the search is repeated with these multiples.
    private static ReadOnlySpan<int> BeamFactors => [1, 2, 8];

    /// <summary>Starts the search, for the caller to feed it frames as they arrive.</summary>
    public BeamSearch Begin(SpeakerModel speaker, SearchBeams beams)
    {
        search.Begin(frameScores.For(speaker.Scorer), beams);
        return search;
    }

    /// <summary>
    /// The best path of the final pass, which is the model's own <see cref="IFinalPassDecoder"/> if it has one.
    /// </summary>
    public Hypothesis FinalPath(StaticFeatures utterance, SpeakerModel speaker) =>
        finalPass?.BestPath(InputOfFinalPass(utterance, speaker)) ?? BestPath(utterance, speaker, task.Beams);

    /// <summary>The lattice of the final pass, which is the model's own <see cref="IFinalPassDecoder"/> if it has one.</summary>
    public DecodedLattice FinalLattice(StaticFeatures utterance, SpeakerModel speaker) =>
        finalPass?.Lattice(InputOfFinalPass(utterance, speaker)) ?? Lattice(utterance, speaker, task.Beams);

    /// <summary>
    /// The best path of the HMM search. Words are taken from the lattice, whose language-model scores are exact and have their
    /// full weight.
    /// </summary>
    public Hypothesis BestPath(StaticFeatures utterance, SpeakerModel speaker, SearchBeams beams)
    {
        if (!task.Vocabulary.WordsArePhones || task.MapLattices is not null)
        {
            return Lattice(utterance, speaker, beams).BestPath();
        }

        Matrix features = speaker.Projection.Apply(utterance.Frames);
        return BestPath(features, speaker.Scorer, beams, task.BoundaryLogOdds?.Invoke(utterance.Frames));
    }

    /// <summary>The best path of the HMM search through projected features, found without a lattice.</summary>
    public Hypothesis BestPath(Matrix features, IStateScorer scorer, SearchBeams beams, float[]? boundaryLogOdds = null)
    {
        Run(search, new SearchInput(features, scorer, boundaryLogOdds), beams with { LatticeBeam = 0 });
        return search.BestPath();
    }

    /// <summary>The lattice of the HMM search.</summary>
    public DecodedLattice Lattice(StaticFeatures utterance, SpeakerModel speaker, SearchBeams beams)
    {
        var input = new SearchInput(
            speaker.Projection.Apply(utterance.Frames), speaker.Scorer, task.BoundaryLogOdds?.Invoke(utterance.Frames));
        string source = utterance.Utterance.Source;
        if (task.MapLattices is { } grammars)
        {
            return MapLattice(input, grammars, beams, source);
        }

        Run(search, input, beams);
        return search.BuildLattice(source);
    }

    // Finds word traces under the bigram, searches the graph of linked traces, prunes its lattice, and expands that to the
    // n-gram.
    private DecodedLattice MapLattice(SearchInput input, MapLatticeGrammars grammars, SearchBeams beams, string source)
    {
        bigramSearch ??= new BeamSearch(hmmTable, grammars.Bigram, task.Weights);
        Run(bigramSearch, input, beams);
        DecodedLattice bigramLattice = bigramSearch.BuildLattice(source, allTimings: true);

        var traceSearch = new BeamSearch(hmmTable, TraceGrammar.Create(bigramLattice, grammars.Bigram.Grammar), task.Weights);
        Run(traceSearch, input, beams with { LatticeBeam = TraceLatticeBeamFactor * beams.LatticeBeam });
        DecodedLattice linked = traceSearch.ReachedFinal ? traceSearch.BuildLattice(source) : bigramLattice;

        LatticeGraph pruned = linked.Graph.PruneByPosterior(TraceGrammar.MinLinkPosterior);
        return linked with { Graph = LatticeExpansion.Rescore(pruned, grammars.FullModel, source) ?? pruned };
    }

    private FinalPassInput InputOfFinalPass(StaticFeatures utterance, SpeakerModel speaker) => new(
        speaker.Projection.Apply(utterance.Frames),
        () => Lattice(utterance, speaker, task.Beams),
        task.Beams.LatticeBeam,
        utterance.Utterance.Source);

    private void Run(BeamSearch beamSearch, SearchInput input, SearchBeams beams)
    {
        foreach (int factor in BeamFactors)
        {
            SearchBeams widened = beams with { Beam = factor * beams.Beam, MaxActive = factor * beams.MaxActive };
            beamSearch.Begin(frameScores.For(input.Scorer), widened, input.BoundaryLogOdds);
            beamSearch.Advance(input.Features.View);
            if (beamSearch.ReachedFinal)
            {
                return;
            }
        }
    }

    private readonly record struct SearchInput(Matrix Features, IStateScorer Scorer, float[]? BoundaryLogOdds);
}
