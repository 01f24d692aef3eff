using Sonant.Annotations;
using Sonant.Evaluation;

namespace Sonant.Tests.Text;

/// <summary>A word that the reference and the hypothesis type differently is no error.</summary>
public sealed class SpellingVariantScoringTests
{
    [Theory]
    [InlineData("Irgat geldi", "ırgat geldi", 0)]
    [InlineData("It is", "it is", 0)]
    [InlineData("kır", "kir", 1)]
    [InlineData("\u0643\u0650\u0644 می\u200Cرود", "\u06A9\u0644 میرود", 0)]
    [InlineData("\u0643\u064E\u0644", "\u0643\u064F\u0644", 1)]
    public void OnlyDifferentWordsAreErrors(string reference, string hypothesis, int errors)
    {
        static Annotation[] Of(string text) => [new("u", 1, [new Tier(Tier.Words, [new Interval(0, 1, text)])])];

        IEnumerable<AlignedToken> alignment = Scoring.Errors(Of(reference), Of(hypothesis)).Utterances.Single().Alignment;

        Assert.Equal(errors, alignment.Count(token => token.Reference != token.Hypothesis));
    }
}
