using Sonant.Text;

namespace Sonant.Tests.Text;

/// <summary>Numerals, the layout of interviews, and scripts without spaces.</summary>
public sealed class TypedTextTests
{
    [Theory]
    [InlineData("0", "zero|oh")]
    [InlineData("42", "forty two")]
    [InlineData("100", "one hundred|a hundred|one zero zero|one oh oh")]
    [InlineData("1,002,013", "one million two thousand thirteen|one million two thousand and thirteen")]
    [InlineData("1905",
        "nineteen oh five|one thousand nine hundred five|one thousand nine hundred and five|one nine zero five|one nine oh five")]
    [InlineData("007", "zero zero seven|oh oh seven")]
    [InlineData("3.05%", "three point zero five percent")]
    [InlineData("21st", "twenty first")]
    [InlineData("12TH", "twelfth")]
    [InlineData("40th", "fortieth")]
    [InlineData("80s", "eighties")]
    [InlineData("$1", "one dollar")]
    [InlineData("£2.50", "two pounds fifty|two fifty")]
    [InlineData("9:05", "nine oh five")]
    [InlineData("12:00", "twelve o'clock|twelve")]
    [InlineData("1,5", "")]
    [InlineData("1234567890123", "")]
    [InlineData("b52", "")]
    public void ANumeralHasItsEnglishReadings(string numeral, string readings) =>
        Assert.Equal(readings, string.Join('|', EnglishNumerals.SpokenForms(numeral)));

    [Fact]
    public void ANumeralKeepsItsSpellingAndIsUnknownUnlessTheLexiconHasEveryWordOfAReading()
    {
        IReadOnlyList<TranscriptWord> words = LexiconOf("twenty", "one", "two", "7").PronounceTranscript("(21), 1-2 23 7.");

        Assert.Equal(
            ["21: twenty one", "1-2: one two", "23: ", "7: 7"],
            words.Select(word => $"{word.Text}: {string.Join('|', word.Pronunciations)}"));
    }

    [Theory]
    [InlineData("研究生命起源。", "研究 生命 起源")]
    [InlineData("「研究生」，生命", "研究生 生命")]
    [InlineData("研究Sonant生命猫狗", "研究 Sonant 生命 猫狗")]
    [InlineData("ที่นี่ดี", "ที่นี่ ดี")]
    [InlineData("forgood [研究]", "forgood [研究]")]
    public void TextWithoutSpacesIsDividedIntoTheFewestKnownWords(string text, string words) => Assert.Equal(
        words,
        string.Join(
            ' ', LexiconOf("研究", "研究生", "生命", "起源", "生", "ที่", "นี่", "ที่นี่", "ดี", "for", "good").PronounceTranscript(text)
            .Select(word => word.Text)));

    [Theory]
    [InlineData("Anna: so\nnow\nDr. Li 2: yes", "Anna/so Anna/now Dr. Li 2/yes")]
    [InlineData("(0:03) A: at 9:05 00:01:02.5\nB: no", "A/at A/9:05 B/no")]
    [InlineData("Note: one line\nof text", "/Note /one /line /of /text")]
    [InlineData("she said\nThis: one\nThat: two", "/she /said /This /one /That /two")]
    [InlineData("so[both laugh a lot], yes [a", "/so /[both_laugh_a_lot] /yes /a")]
    public void NamesStampsAndNotesAreToldFromWords(string text, string words) =>
        Assert.Equal(
            words,
            string.Join(' ', LexiconOf("so").PronounceTranscript(text)
                .Select(word => $"{TranscriptCleaner.PassagesOf(text)[word.PassageIndex].Speaker}/{word.Text}")));

    private static Lexicon LexiconOf(params string[] words) =>
        new(words.Select(word => KeyValuePair.Create(word, new Pronunciation([word]))));
}
