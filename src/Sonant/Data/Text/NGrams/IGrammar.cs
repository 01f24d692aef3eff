namespace Sonant.Text;

/// <summary>Which words may follow which, as a deterministic weighted automaton. Weights are natural log probabilities.</summary>
internal interface IGrammar
{
    /// <summary>By id; null for a marker such as <c>&lt;s&gt;</c>, which is never spoken.</summary>
    IReadOnlyList<string?> Words { get; }

    int StartState { get; }

    int StateCount { get; }

    /// <summary>The words that follow without backing off.</summary>
    ReadOnlySpan<NGramArc> Arcs(int state);

    /// <summary>The state where the other words are found, or -1.</summary>
    int BackOff(int state, out float weight);

    /// <summary>Minus infinity if the word cannot follow.</summary>
    float Score(int state, int word, out int next);

    /// <summary>Minus infinity if a sentence cannot end here.</summary>
    float EndScore(int state);
}
