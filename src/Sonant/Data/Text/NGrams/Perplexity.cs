namespace Sonant.Text;

/// <summary>How well a language model predicts a text.</summary>
/// <param name="Value">The perplexity over the known words and the sentence ends; NaN when there are no sentences.</param>
/// <param name="Sentences">The number of sentences.</param>
/// <param name="Words">The number of words, known or not, without the sentence ends.</param>
/// <param name="UnknownWords">The number of words that are out of vocabulary.</param>
public sealed record Perplexity(double Value, int Sentences, int Words, int UnknownWords)
{
    /// <summary>The out-of-vocabulary rate, as a fraction of the words from 0 to 1.</summary>
    public double UnknownRate => Words == 0 ? 0 : (double)UnknownWords / Words;
}
