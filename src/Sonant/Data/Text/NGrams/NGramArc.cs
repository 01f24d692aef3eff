namespace Sonant.Text;

/// <summary>An arc of a grammar. In an n-gram model, it is one n-gram and leaves the state of that n-gram's history.</summary>
/// <param name="Word">The predicted word's id.</param>
/// <param name="LogProbability">The natural logarithm of the word's probability in the state that the arc leaves.</param>
/// <param name="NextState">The state after the word.</param>
internal readonly record struct NGramArc(int Word, float LogProbability, int NextState);
