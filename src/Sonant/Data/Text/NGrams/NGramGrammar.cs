namespace Sonant.Text;

/// <summary>Presents a <see cref="LanguageModel"/> to a decoder as an <see cref="IGrammar"/>.</summary>
internal sealed class NGramGrammar(LanguageModel model) : IGrammar
{
    public IReadOnlyList<string?> Words { get; } = [.. model.Vocabulary.Select((word, id) => IsMarker(model, id) ? null : word)];

    public int StartState => model.StartState;

    public int StateCount => model.StateCount;

    public ReadOnlySpan<NGramArc> Arcs(int state) => model.Arcs(state);

    public int BackOff(int state, out float weight) => model.BackOff(state, out weight);

    public float Score(int state, int word, out int next) => model.Score(state, word, out next);

    public float EndScore(int state) => model.Score(state, model.SentenceEndId, out _);

    private static bool IsMarker(LanguageModel model, int word) =>
        word == model.SentenceStartId || word == model.SentenceEndId || word == model.UnknownWordId;
}
