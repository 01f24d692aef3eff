using Sonant.Hmm;

namespace Sonant.Recognition;

/// <summary>
/// Keeps one thread's buffers for the scorer that it used last, and makes new ones when the scorer changes with the speaker.
/// </summary>
internal sealed class ScorerCache<T>(Func<IStateScorer, T> create)
{
    private (IStateScorer Scorer, T Buffers)? latest;

    public T For(IStateScorer scorer)
    {
        if (latest?.Scorer != scorer)
        {
            latest = (scorer, create(scorer));
        }

        return latest.Value.Buffers;
    }
}
