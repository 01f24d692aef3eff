using System.Text;
using Sonant.Evaluation;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Tests.Text;

/// <summary>Tone letters, length colons, the ʻokina, Turkish letter case, Persian variants and Hangul.</summary>
public sealed class WritingSystemTests
{
    [Theory]
    [InlineData("tʰu˨˦ pa²¹ ⁵³ko", "tʰu˨˦=t ʰ u ˨ ˦; pa²¹=p a ² ¹; ⁵³ko=⁵ ³ k o")]
    [InlineData("ta: taː ta꞉", "ta:=t a :; taː=t a ː; ta꞉=t a ꞉")]
    [InlineData("É:so Tá: Kan:", "É:so=é : s o; Tá:=t á :; Kan:=k a n :")]
    [InlineData("Ta:, no", "Ta:=t a :; no=n o")]
    [InlineData("said: no", "said=s a i d; no=n o")]
    [InlineData("dijo: «no»", "dijo=d i j o; no=n o")]
    [InlineData("Note: no", "Note=n o t e; no=n o")]
    [InlineData("ta' ‘ae ʻo ’e", "ta'=t a '; ‘ae=' a e; ʻo=ʻ o; ’e=' e")]
    [InlineData("'go on' ‘no,’ \"a\"", "go=g o; on=o n; no=n o; a=a")]
    [InlineData("‘Eo ‘oe.’", "Eo=e o; ‘oe=' o e")]
    [InlineData("‘‘ae’", "‘ae=' a e")]
    [InlineData("'a. Ta'", "'a=' a; Ta'=t a '")]
    [InlineData("Ilık Irk", "Ilık=ı l ı k; Irk=ı r k")]
    [InlineData("I It", "I=i; It=i t")]
    [InlineData("한", "한=\u1112 \u1161 \u11AB")]
    [InlineData("بـا", "بـا=ب ا")]
    [InlineData("10:30 ² ˥", "10:30=; ²=; ˥=")]
    public void GraphemesIncludeSignsThatAreLetters(string text, string words) =>
        Assert.Equal(words, Show(Lexicon.Graphemes, text));

    [Fact]
    public void DeclaredLettersAreKeptEverywhereAndStored()
    {
        Lexicon lexicon = Packed.RoundTrip(Lexicon.GraphemesWith("7!'").Write, Lexicon.Read);

        Assert.Equal("7a=7 a; !o!=! o !; ‘e’=' e '; 12=", Show(lexicon, "7a (!o!), ‘e’ 12"));
    }

    [Fact]
    public void AModelOfPlainGraphemesSpellsAsItWasTrained()
    {
        Lexicon plain = Packed.RoundTrip(writer => writer.Write(true), Lexicon.Read);
        Lexicon lexicon = Packed.RoundTrip(plain.Write, Lexicon.Read).ForPhones(["'", "a", "i", "ı", "t", "ː", "한"]);

        Assert.Equal(
            "ta˥=t a; t:a=t a; ta=t a; a=a; t'a=t ' a; 한=한; TİTI=t i t i", Show(lexicon, "ta˥ t:a ta: 'a t'a 한 TİTI"));
    }

    [Fact]
    public void ALetterBecomesTheVariantThatTheModelHas()
    {
        Assert.Equal(
            "'a:=ʻ a ː; \u0643\u0650=\u06A9", Show(Lexicon.Graphemes.ForPhones(["a", "ʻ", "ː", "\u06A9"]), "'a: \u0643\u0650"));
        Assert.Equal("a=a; a˥=a", Show(Lexicon.Graphemes.ForPhones(["a"]), "'a: a˥"));
    }

    [Fact]
    public void ANewModelGetsTheCommonestVariantOfEachLetter()
    {
        Assert.Equal(["ʻ", "\u06A9"], GraphemeSpeller.ChooseAlphabet(["'", "ʻ", "ʻ", "ʻ", "\u06A9", "\u06A9", "\u0643\u0650"]));
        Assert.Equal(["\u0643\u064E", "\u0643\u0650"], GraphemeSpeller.ChooseAlphabet(["\u0643\u064E", "\u0643\u0650"]));
    }

    [Fact]
    public void DroppedCharactersAreCountedButNotOrdinaryPunctuation()
    {
        static Problem[] Warn(string text) => DroppedCharacters.Warn(Lexicon.Graphemes, [[new TranscriptPassage(null, text)]]);

        Assert.Empty(Warn("“Well-known,” he said: (yes)! ¿No? U.S. $5 [cough]"));
        Problem warning = Assert.Single(Warn("!a a=b t=a! ta˥"));
        Assert.True(warning.IsWarning);
        Assert.EndsWith(": = (U+003D) 2 times, ! (U+0021) 1 time", warning.Cause, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Irgat ılıman Ilgaz İzmir", "ırgat ılıman ılgaz izmir")]
    [InlineData("KIRMIZI BİR", "kırmızı bir")]
    [InlineData("It is India I think", "it is india i think")]
    [InlineData("In Aydın I was", "in aydın i was")]
    [InlineData("\u06A9\u0644 \u0643\u0644 \u06A9\u0644 \u06A9\u0650\u0644",
        "\u06A9\u0644 \u06A9\u0644 \u06A9\u0644 \u06A9\u0644")]
    [InlineData("\u0643\u064E\u0644 \u0643\u064F\u0644", "\u0643\u064E\u0644 \u0643\u064F\u0644")]
    public void TheWordsOfATextGetOneSpellingEach(string text, string expected)
    {
        string[] words = text.Split(' ');
        Dictionary<string, string> spellings = SpellingVariants.Unify(words, keepCase: false);

        Assert.Equal(expected, string.Join(' ', words.Select(word => spellings[word])));
    }

    [Theory]
    [InlineData("Ilık", "ılık")]
    [InlineData("It", "it")]
    public void AScoredLabelIsInTurkishLowerCaseOnlyIfItIsTurkish(string label, string expected) =>
        Assert.Equal(expected, ScoringLabels.Normalize(label));

    [Theory]
    [InlineData("میرود", "می\u200Cرود")]
    [InlineData("می\u200Cرود", "میرود")]
    [InlineData("\u06CC\u06A9", "\u064A\u0643")]
    [InlineData("\u0643\u0644", "\u06A9\u064F\u0644")]
    [InlineData("با", "بـــا")]
    [InlineData("با", "\uFE91\uFE8E")]
    [InlineData("KIRMIZI", "kırmızı")]
    [InlineData("한", "\u1112\u1161\u11AB")]
    public void ALexiconFindsAWordTypedAnotherWay(string listed, string typed) =>
        Assert.Equal("x", Assert.Single(LexiconOf((listed, "x")).Find(typed)).ToString());

    [Fact]
    public void ALexiconKeepsApartTheWordsThatItListsApart()
    {
        Lexicon lexicon =
            LexiconOf(("\u0643\u064E\u0644", "a"), ("\u0643\u064F\u0644", "u"), ("sik", "i"), ("sık", "ı"), ("kir", "k"));

        Assert.Equal("\u06A9\u064F\u0644=u; SIK=ı; kır=", Show(lexicon, "\u06A9\u064F\u0644 SIK kır"));
    }

    [Fact]
    public void G2PSpellsANewHangulSyllableFromItsJamo()
    {
        SpellingModel model = SpellingModel.Train(
            LexiconOf(("가", "k a"), ("노", "n o"), ("나", "n a"), ("감", "k a m"), ("놈", "n o m"), ("가노", "k a n o")), order: 2);

        Assert.Equal("k o m", model.Pronounce("곰")[0].ToString());
    }

    [Theory]
    [InlineData("café Ærø tiếng Việt йод ώρα ǘ")]
    [InlineData("한국어 가")]
    public void CompositionWithoutTheRuntimeAgreesWithIt(string text) =>
        Assert.Equal(text, CanonicalComposition.Compose(text.Normalize(NormalizationForm.FormD)));

    [Fact]
    public void VeryLongTokensAreTokenised()
    {
        const int Length = 400_000;

        Assert.Equal(
            Length / 2, LexiconOf(("生命", "x")).PronounceTranscript(string.Concat(Enumerable.Repeat("生命", Length / 2))).Count);
        Assert.Single(Lexicon.Graphemes.Find("x" + new string('\u0301', Length))[0].Phones);
        Assert.Empty(Lexicon.Graphemes.Find(new string('˥', Length)));
    }

    private static Lexicon LexiconOf(params (string Word, string Phones)[] entries) =>
        new(entries.Select(entry => KeyValuePair.Create(entry.Word, new Pronunciation(entry.Phones.Split(' ')))));

    private static string Show(Lexicon lexicon, string text) => string.Join(
        "; ",
        lexicon.PronouncePassages([new TranscriptPassage(null, text)])
            .Select(word => $"{word.Text}={string.Join('|', word.Pronunciations)}"));
}
