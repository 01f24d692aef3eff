namespace Sonant.Text;

/// <summary>An n-gram model as a grammar.</summary>
internal sealed class NGramGrammar(LanguageModel model) : IGrammar
{
    public IReadOnlyList<string?> Words { get; } =
    [
        .. model.Vocabulary.Select(
            (word, id) => id == model.SentenceStartId || id == model.SentenceEndId || id == model.UnknownWordId ? null : word),
    ];

    public int StartState => model.StartState;

    public int StateCount => model.StateCount;

    public ReadOnlySpan<NGramArc> Arcs(int state) => model.Arcs(state);

    public int BackOff(int state, out float weight) => model.BackOff(state, out weight);

    public float Score(int state, int word, out int next) => model.Score(state, word, out next);

    public float EndScore(int state) => model.Score(state, model.SentenceEndId, out _);
}
