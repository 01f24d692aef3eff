using Sonant.Text;

namespace Sonant.Tests.Text;

/// <summary>Dates, times, fractions, units, money, Roman numerals, addresses and backchannels.</summary>
public sealed class EnglishReadingTests
{
    private static readonly Lexicon Bundled = SpeechModel.English.RequireLexicon(given: null);

    [Theory]
    [InlineData("June 2", 1, "the second")]
    [InlineData("21 June", 0, "the twenty first of")]
    [InlineData("Sept. 9", 0, "september")]
    [InlineData("5/6/2021", 0, "may sixth twenty twenty one")]
    [InlineData("5/6/2021", 0, "the fifth of june twenty twenty one")]
    [InlineData("1999-12-31", 0, "december thirty first nineteen ninety nine")]
    [InlineData("4-Jul-05", 0, "the fourth of july oh five")]
    [InlineData("7:15pm", 0, "seven fifteen pea em")]
    [InlineData("7a.m.", 0, "seven ay em")]
    [InlineData("7 am", 1, "ay em")]
    [InlineData("7.15 pm", 0, "seven fifteen")]
    [InlineData("3/4", 0, "three quarters")]
    [InlineData("⅔", 0, "two thirds")]
    [InlineData("3 1/2", 1, "and a half")]
    [InlineData("3½", 0, "three and a half")]
    [InlineData("8 km", 1, "kilometers")]
    [InlineData("1 ft", 1, "foot")]
    [InlineData("6ft", 0, "six feet")]
    [InlineData("2.5kg", 0, "two point five kilos")]
    [InlineData("70 mph", 1, "miles an hour")]
    [InlineData("-4°C", 0, "minus four degrees celsius")]
    [InlineData("£3 billion", 0, "three")]
    [InlineData("£3 billion", 1, "billion pounds")]
    [InlineData("$1.5m", 0, "one point five million dollars")]
    [InlineData("$4.20", 0, "four dollars and twenty cents")]
    [InlineData("5-10%", 0, "five to ten percent")]
    [InlineData("Louis XIV", 1, "the fourteenth")]
    [InlineData("Elizabeth I", 1, "the first")]
    [InlineData("chapter ix", 1, "nine")]
    [InlineData("Rocky II", 1, "two")]
    [InlineData("https://www.site.org/a-b", 0, "site dot org slash ay dash bee")]
    [InlineData("www.site.org", 0, "double you double you double you dot site dot org")]
    [InlineData("ann.lee@site.edu", 0, "ann dot lee at site dot ee dee you")]
    public void ATokenHasItsReading(string text, int index, string reading) =>
        Assert.Contains(reading, EnglishReadings.SpokenForms([.. Tokenizer.Split(text)], index));

    [Theory]
    [InlineData("I am in the mix and DID MIX a CD")]
    [InlineData("the part I liked may march on. So it goes")]
    [InlineData("12 in the 1990s")]
    public void OrdinaryWordsHaveNone(string text)
    {
        TextToken[] tokens = [.. Tokenizer.Split(text)];

        Assert.Empty(tokens.SelectMany((_, index) => EnglishReadings.SpokenForms(tokens, index)));
    }

    [Theory]
    [InlineData("Mm-hmm.", "M HH M")]
    [InlineData("mhm", "M HH M")]
    [InlineData("uh-huh", "AH HH AH")]
    [InlineData("hmmm", "HH M")]
    [InlineData("9 am", "EY EH M")]
    [InlineData("9 am", "AE M")]
    [InlineData("Henry VIII", "DH AH EY T TH")]
    public void TheBundledModelPronouncesTheLastWord(string text, string phones) =>
        Assert.Contains(phones, Bundled.PronounceTranscript(text)[^1].Pronunciations.Select(variant => variant.ToString()));

    [Fact]
    public void AWordKeepsItsLabelAndPassageAndSeesAcrossPassages()
    {
        string[] listed = ["may", "three", "third"];
        var lexicon = new Lexicon(listed.Select(word => KeyValuePair.Create(word, new Pronunciation([word]))));

        IReadOnlyList<TranscriptWord> words = lexicon.PronouncePassages([new(null, "May"), new(null, "…"), new(null, "3.")]);

        Assert.Equal(
            ["0 May may", "2 3 three|third"],
            words.Select(word => $"{word.PassageIndex} {word.Text} {string.Join('|', word.Pronunciations)}"));
    }

    [Fact]
    public void AnyTextGivesReadingsWithoutEmptyWords()
    {
        string[] pieces = "0|1|12|2020|9999999999999|/|-|.|,|:| |$|½|−|m|am|I|İ|@|com|May".Split('|');
        var random = new Random(1);
        for (int i = 0; i < 20_000; i++)
        {
            TextToken[] tokens = [.. Tokenizer.Split(string.Concat(random.GetItems(pieces, random.Next(1, 8))))];
            IEnumerable<string> readings = tokens.SelectMany((_, index) => EnglishReadings.SpokenForms(tokens, index));

            Assert.All(readings, reading => Assert.Matches("^[a-z']+( [a-z']+)*$", reading));
        }
    }
}
