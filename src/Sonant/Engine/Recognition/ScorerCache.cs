using Sonant.Hmm;

namespace Sonant.Recognition;

/// <summary>Keeps a thread's buffers for as long as the scorer stays the same.</summary>
internal sealed class ScorerCache<T>(Func<IStateScorer, T> create)
{
    private (IStateScorer Scorer, T Buffers)? latest;

    public T For(IStateScorer scorer) => (latest = latest?.Scorer == scorer ? latest : (scorer, create(scorer))).Value.Buffers;
}
