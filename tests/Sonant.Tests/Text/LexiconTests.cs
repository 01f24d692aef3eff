using System.Globalization;
using Sonant.Text;

namespace Sonant.Tests.Text;

public sealed class LexiconTests
{
    private static readonly Lexicon English = Of(
        "a AH", "a. EY", "in IH N", "in. IH N CH", "u.s Y UW Z", "u.s. Y UW EH S", "etc. EH T", "'em AH M", "em EH M",
        "dogs D AO G Z", "dogs' D AO G Z", "don't D OW N T", "o’er AO R", "red R EH D", "read R IY D", "read R EH D",
        "well-read W EH L R EH D", "well W EH L", "[noise] spn", "laughs L AE F S", "#sharp SH AA R P", "& AE N D");

    [Fact]
    public void PronunciationsAreEqualByValue()
    {
        Pronunciation one = new(["a", "b"]), same = new(new List<string> { "a", "b" });
        Assert.Equal((one, one.GetHashCode()), (same, same.GetHashCode()));
        Assert.NotEqual(one, one with { Probability = 0.5 });
        Assert.NotEqual(one, new Pronunciation(["b", "a"]));
    }

    [Theory]
    [InlineData("us", "AH S")]
    [InlineData("US", "Y UW EH S|AH S")]
    [InlineData("Us", "AH S|Y UW EH S")]
    [InlineData("ΟΔΌΣ", "o d o s")]
    [InlineData("CAFE\u0301", "k a f e")]
    [InlineData("İZ", "i z")]
    [InlineData("Irmak", "ɯ r m a k")]
    [InlineData("cafe", "")]
    [InlineData("", "")]
    public void WordsAreFoundInAnyCase(string word, string expected)
    {
        Lexicon lexicon = Of("us AH S", "US Y UW EH S", "US AH S", "οδός o d o s", "café k a f e", "iz i z", "ırmak ɯ r m a k");
        Assert.Equal(expected, string.Join('|', lexicon.Find(word)));
    }

    [Fact]
    public void CaseDoesNotDependOnTheCulture()
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("tr-TR");
        try
        {
            Assert.Equal("IN=IH N", Show(English, "IN"));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void WordsKeepTheirOrderAndPhonesAreSorted()
    {
        Lexicon lexicon = Of("b b Z", "A a", "b B");
        Assert.Equal(["b", "A"], lexicon.Words);
        Assert.Equal(["B", "Z", "a", "b"], lexicon.Phones);
    }

    [Theory]
    [InlineData("two words", "a", 1)]
    [InlineData("word", "a b", 1)]
    [InlineData("word", null, 1)]
    [InlineData("word", "a", 0)]
    [InlineData("word", "a", double.NaN)]
    public void AnImpossibleEntryIsRefused(string word, string? phone, double probability) =>
        Assert.Throws<ArgumentException>(() => new Lexicon([new(word, new(phone is null ? [] : [phone], probability))]));

    [Theory]
    [InlineData("“Red,” (well)!", "Red=R EH D; well=W EH L")]
    [InlineData("in. A.\" a...", "in=IH N; A=AH; a=AH")]
    [InlineData("U.S., etc.)", "U.S.=Y UW EH S; etc.=EH T")]
    [InlineData("Don’t o'er", "Don’t=D OW N T; o'er=AO R")]
    [InlineData("\"’em, 'em' 'red dogs’.", "’em=AH M; em=EH M; red=R EH D; dogs’=D AO G Z")]
    [InlineData("well-read well\u2011read", "well-read=W EH L R EH D; well\u2011read=W EH L R EH D")]
    [InlineData("in-read, U.S.–red", "in-read=IH N R IY D|IH N R EH D; U.S.–red=Y UW EH S R EH D")]
    [InlineData("red-zzz", "red-zzz=")]
    [InlineData("red—well--in…a", "red=R EH D; well=W EH L; in=IH N; a=AH")]
    [InlineData("- ... ?! « >> [] \u200B", "")]
    [InlineData("[noise] [laughs], <unk> ({a--b}) (laughs)", "[noise]=spn; [laughs]=; <unk>=; {a--b}=; [laughs]=")]
    [InlineData("12, 3.5% $4 & #sharp", "12=; 3.5%=; $4=; &=AE N D; #sharp=SH AA R P")]
    public void TranscriptsArePronounced(string transcript, string expected) => Assert.Equal(expected, Show(English, transcript));

    [Fact]
    public void TheVariantsOfAHyphenatedWordAreCappedAtTheLikeliest()
    {
        var lexicon = new Lexicon([new("x", new(["rare"], 0.5)), new("x", new(["usual"]))]);
        IReadOnlyList<Pronunciation> variants = Assert.Single(lexicon.PronounceTranscript("x-x-x-x-x-x")).Pronunciations;
        Assert.Equal([1, .. Enumerable.Repeat(0.5, 6), .. Enumerable.Repeat(0.25, 9)], variants.Select(each => each.Probability));
    }

    [Theory]
    [InlineData("Mώsε\u0301, wá", "Mώsέ=m ώ s έ; wá=w á")]
    [InlineData("ɛ\u0301Ɔ\u0300\u0303", "ɛ\u0301Ɔ\u0300\u0303=ɛ\u0301 ɔ\u0300\u0303")]
    [InlineData("ΟΣ ος", "ΟΣ=ο σ; ος=ο σ")]
    [InlineData("‘ng’a’ n'a kʼ", "ng’a=n g ' a; n'a=n ' a; kʼ=k '")]
    [InlineData("a-b a.b. ma1", "a-b=a b; a.b=a b; ma1=m a 1")]
    [InlineData("𞤀𞤣", "𞤀𞤣=𞤢 𞤣")]
    [InlineData("[laughs] <unk> 12 3rd $5 …", "[laughs]=; <unk>=; 12=; 3rd=; $5=")]
    public void GraphemesSpellWords(string transcript, string expected) =>
        Assert.Equal(expected, Show(Lexicon.Graphemes, transcript));

    [Fact]
    public void AnyTextGivesWordsWithoutSpacesAndPhonesForEachVariant()
    {
        const string Characters = "aIn.'’-—[]<> \t\u00A0\u00AD\u0301\uD83D\uDE00\uFFFE1&Σ";
        var random = new Random(1);
        for (int i = 0; i < 3000; i++)
        {
            string transcript = random.GetString(Characters, random.Next(8));
            foreach (TranscriptWord word in English.PronounceTranscript(transcript)
                .Concat(Lexicon.Graphemes.PronounceTranscript(transcript)))
            {
                Assert.Matches(@"^\S+$", word.Text);
                Assert.All(word.Pronunciations, variant => Assert.NotEmpty(variant.Phones));
            }
        }
    }

    [Fact]
    public void ALexiconSurvivesTheModelFile()
    {
        var weighted = new Lexicon(Enumerable.Range(1, 300).Select(i => KeyValuePair.Create(
            $"wörd{i % 200}", new Pronunciation([$"p{i}", "ə"], 1.0 / i))));
        foreach (Lexicon lexicon in new[] { English, weighted, new([]), Lexicon.Graphemes })
        {
            Lexicon copy = Packed.RoundTrip(lexicon.Write, Lexicon.Read);
            Assert.Equal(lexicon.SpellsWords, copy.SpellsWords);
            Assert.Equal(lexicon.Words, copy.Words);
            Assert.Equal(lexicon.Phones, copy.Phones);
            Assert.Equal(lexicon.Words.SelectMany(lexicon.Find), copy.Words.SelectMany(copy.Find));
        }
    }

    internal static void AssertWellFormed(Lexicon lexicon) =>
        Assert.All(lexicon.Words.SelectMany(lexicon.Find), variant => Assert.InRange(variant.Probability, double.Epsilon, 1));

    private static Lexicon Of(params string[] entries) => new(
        from entry in entries
        let fields = entry.Split(' ')
        select KeyValuePair.Create(fields[0], new Pronunciation(fields[1..])));

    private static string Show(Lexicon lexicon, string transcript) =>
        string.Join(
            "; ", lexicon.PronounceTranscript(transcript).Select(word => $"{word.Text}={string.Join('|', word.Pronunciations)}"));
}
