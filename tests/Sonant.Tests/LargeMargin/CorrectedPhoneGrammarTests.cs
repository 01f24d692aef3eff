using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.LargeMargin;
using Sonant.Text;

namespace Sonant.Tests.LargeMargin;

public sealed class CorrectedPhoneGrammarTests
{
    [Fact]
    public void ASearchGivesEachPairTheScoreThatTrainingDoes()
    {
        var phones = new PhoneSet(["a", "b", "c"]);
        var bigram = LanguageModel.Estimate([["c", "a", "b", "a"], ["b", "b", "c"], ["a", "c"]], 2);
        var vocabulary = SearchVocabulary.ForPhones(new NGramGrammar(bigram), phones);
        float[] weights = new Random(1).Matrix(1, PhoneTransitions.WeightCountFor(4), 3).Storage;
        var transitions = new PhoneTransitions(PhoneBigram.ScoreMatrix(vocabulary, phones, new SearchWeights(4, 0, 0)));
        transitions.LoadWeights(weights);
        IGrammar grammar = CorrectedPhoneGrammar.ApplyTo(vocabulary, phones, weights, 4).Grammar;
        int WordOf(int label) => bigram.FindWord(phones[PhoneLabels.PhoneOf(label)]);

        Assert.All(from left in Enumerable.Range(1, 3) from right in Enumerable.Range(1, 3) select (left, right), pair =>
        {
            grammar.Score(grammar.StartState, WordOf(pair.left), out int state);
            Assert.Equal(transitions.Scores[pair.left, pair.right], 4 * grammar.Score(state, WordOf(pair.right), out _), 1e-4);
        });
    }
}
