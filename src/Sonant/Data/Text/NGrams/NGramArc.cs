namespace Sonant.Text;

/// <summary>An n-gram that a model lists, seen from its history's state.</summary>
/// <param name="Word">The predicted word's id.</param>
/// <param name="LogProbability">A natural logarithm.</param>
/// <param name="NextState">The state after the word.</param>
internal readonly record struct NGramArc(int Word, float LogProbability, int NextState);
