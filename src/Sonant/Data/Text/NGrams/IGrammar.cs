namespace Sonant.Text;

/// <summary>
/// The grammar that a decoder searches (G in a WFST cascade): a deterministic weighted acceptor of word sequences, with optional
/// back-off transitions. Weights are natural log probabilities.
/// </summary>
internal interface IGrammar
{
    /// <summary>The words by id. A marker such as <c>&lt;s&gt;</c>, which is never spoken, is null.</summary>
    IReadOnlyList<string?> Words { get; }

    int StartState { get; }

    int StateCount { get; }

    /// <summary>The arcs of the words that can follow the state without backing off.</summary>
    ReadOnlySpan<NGramArc> Arcs(int state);

    /// <summary>Returns the back-off state, which scores the words that have no arc here, or -1 if there is none.</summary>
    int BackOff(int state, out float weight);

    /// <summary>The word's log probability, backing off as needed; minus infinity if the word cannot follow the state.</summary>
    float Score(int state, int word, out int next);

    /// <summary>The log probability that the sentence ends in this state; minus infinity if it cannot.</summary>
    float EndScore(int state);
}
