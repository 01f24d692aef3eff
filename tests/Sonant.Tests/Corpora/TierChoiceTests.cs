using Sonant.Annotations;
using Sonant.Corpora;

namespace Sonant.Tests.Corpora;

public sealed class TierChoiceTests
{
    private static readonly Tier Anna = new("Anna", [new(0, 2, "where is it"), new(4, 6, "thank you")]);

    [Theory]
    [InlineData("A_phrase-gls-es", "dónde está", "muchas gracias")]
    [InlineData("Übersetzung", "wo ist es", "danke schön")]
    [InlineData("FreeTranslation", "wo ist es", "danke schön")]
    [InlineData("English", "wo ist es", "danke schön")]
    [InlineData("A_phrase-segnum-en", "1", "2")]
    [InlineData("sentence", "1.1", "1.2")]
    [InlineData("item", "story_001", "story_002")]
    [InlineData("tier 1", "L+H*", "H-L%")]
    [InlineData("tier 1", "s", "w")]
    public void ATierThatDescribesSpeechIsLeftOutWhereverItStands(string name, string first, string second)
    {
        var other = new Tier(name, [new(0.1, 2, first), new(4, 5.9, second)]);

        Assert.Equal(["Anna"], Choose(other, Anna));
        Assert.Equal(["Anna"], Choose(Anna, other));
    }

    [Fact]
    public void OtherTextAtTheSameTimesIsATranslation()
    {
        var other = new Tier("second", [new(0, 2, "wo ist es"), new(4, 6, "danke schön")]);

        Assert.Equal(["Anna"], Choose(Anna, other));
        Assert.Equal(["ortho A"], Choose(other, Anna with { Name = "ortho A" }));
    }

    [Theory]
    [InlineData("Ben", 0.5, "mm", "no")]
    [InlineData("Ben", 0.5, "OK", "NO")]
    [InlineData("Ben", 0.5, "嗯", "对")]
    [InlineData("Ben", 2.5, "7", "12")]
    [InlineData("Tone", 2.5, "over there", "not at all")]
    [InlineData("English speaker", 2.5, "over there", "not at all")]
    [InlineData("Translator", 2.5, "over there", "not at all")]
    [InlineData("Speaker number 2", 2.5, "over there", "not at all")]
    [InlineData("Ben word list", 2.5, "heed", "hid")]
    [InlineData("Ben", 0.5, "shi4", "dui4")]
    [InlineData("MOT", 2.5, "over there", "not at all")]
    public void ASpeakerIsTakenHoweverLittleIsSaid(string name, double start, string first, string second)
    {
        var other = new Tier(name, [new(start, start + 1, first), new(start + 4, start + 5, second)]);

        Assert.Equal(["Anna", name], Choose(Anna, other));
    }

    [Fact]
    public void SpeakersMayShareTheirBoundaries()
    {
        Assert.Equal(["A", "B"], Choose(new Tier("A", [new(0, 6, "one side")]), new Tier("B", [new(0, 6, "the other")])));
        Assert.Equal(["Anna", "Ben"], Choose(Anna, Anna with { Name = "Ben" }));
        Assert.Equal(
            ["A", "B"],
            Choose(new Tier("A", [new(0, 2, "hello"), new(2, 4, "sil")]), new Tier("B", [new(0, 2, "<sil>"), new(2, 4, "hi")])));
    }

    [Fact]
    public void WordsAreTakenWhenNothingBetterIsThere()
    {
        var words = new Tier("words", [new(0, 1, "where"), new(1, 2, "else")]);
        Interval[] phones = [.. Enumerable.Range(0, 20).Select(i => new Interval(i / 10.0, (i + 1) / 10.0, "eh"))];

        Assert.Equal(["words"], Choose(words, new Tier("stress", [new(3, 4, "H")])));
        Assert.Equal(["words"], Choose(new Tier("class", [new(0, 1, "adverb")]), words));
        Assert.Equal(["Anna"], Choose(new Tier("units", phones), words, Anna));
    }

    [Fact]
    public void ASpeakersOwnWordTierDoesNotDisplaceTheTurns()
    {
        var tone = new Tier("Tone", [new(2, 4, "over there")]);
        var words = new Tier("Tone - words", [new(2, 3, "over"), new(3, 4, "there")]);

        Assert.Equal(["Anna", "Tone"], Choose(Anna, tone, words));
        Assert.Equal(["Tone"], Choose(tone, words));
        Assert.Equal(["Tone - words"], Choose(new Tier("Deutsch", [new(2, 4, "da drüben")]), words));
    }

    [Fact]
    public void AnOnlyTierIsTakenWithoutComment()
    {
        var annotation = new Annotation("a", 2, [new Tier("numbers", [new(0, 1, "1")]), new Tier("empty", [])]);
        Tier[] tiers = SpeakerTiers.Select(annotation, "a", []);

        Assert.Equal("numbers", Assert.Single(tiers).Name);
        Assert.Null(SpeakerTiers.DescribeChoice(annotation, tiers));
    }

    private static string[] Choose(params Tier[] tiers) =>
        [.. SpeakerTiers.Select(new Annotation("a", 8, tiers), "a", []).Select(tier => tier.Name)];
}
