using Sonant.IO;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Tests.Text;

public sealed class LexiconColumnTests
{
    private const string CatAndDog = "cat=K AE T; dog=D AO G";

    [Theory]
    [InlineData("a\t0.0\t0.1\t1.0\t1.0\tEY\nb\t0.5\tB IY", "a=EY@0.01; b=B IY@0.5")]
    [InlineData("a 1.0 EY\nb 0 B IY\nc 0.001 S IY", "a=EY; b=B IY@0.01; c=S IY@0.001")]
    [InlineData("a\t0.5\t0.2\tEY\nb\t0.4\t0.2\t1.1\tB IY\nc\tS IY", "a=EY@0.5; b=B IY@0.4; c=S IY")]
    [InlineData("a 0.5 0.2 EY\nb 0.4 1 1.1 B IY", "a=EY@0.5; b=B IY@0.4")]
    [InlineData("a\t0.5\t1\tEY\nb\t0.4\t0\t1\tB IY", "a=EY@0.5; b=B IY@0.4")]
    [InlineData("oeuf\t0.5\t0.2\t9 f\ndeux\t0.9\td 2", "oeuf=9 f@0.5; deux=d 2@0.9")]
    public void OneToFourProbabilitiesAreRead(string text, string expected) => Assert.Equal(expected, Listing(text));

    [Theory]
    [InlineData("'cat'\t'K AE T'\n'dog'\t'D AO G'")]
    [InlineData("cat\t'K AE T'\ndog\t'D AO G'")]
    [InlineData("'cat','K AE T'\n'dog','D AO G'")]
    [InlineData("'cat'; 'K AE T'\n'dog'; 'D AO G'")]
    [InlineData("'cat' 'K AE T'\n'dog' 'D AO G'")]
    [InlineData("'cat' K AE T\n'dog' D AO G")]
    [InlineData("'cat'\t'K'\t'AE'\t'T'\n'dog'\t'D'\t'AO'\t'G'")]
    [InlineData("'cat'\t'1.0'\t'K AE T'\n'dog'\t'1.0'\t'D AO G'")]
    [InlineData("'word' 'phones'\n'1' 'cat' 'K AE T'\n'2' 'dog' 'D AO G'")]
    [InlineData("'','word','phones'\n'1','cat','K AE T'\n'2','dog','D AO G'")]
    public void QuotedCellsAreRead(string text) => Assert.Equal(CatAndDog, Listing(text.Replace('\'', '"')));

    [Theory]
    [InlineData("cat\t\"k { t\nabout\t@ \"b aU t", "cat=\"k { t; about=@ \"b aU t")]
    [InlineData("\"cat\",\"\"\"k { t\"\n\"a,b\",\"eI b i\"", "cat=\"k { t; a,b=eI b i")]
    public void AStressMarkIsNotAQuote(string text, string expected) => Assert.Equal(expected, Listing(text));

    [Theory]
    [InlineData("word\tpronunciation\tpos\ncat\tK AE T\tn\ndog\tD AO G")]
    [InlineData("ID\tWord\tPOS\tPhones (ARPAbet)\n1\tcat\t\tK AE T\n2\tdog\tn\tD AO G")]
    [InlineData("Field lexicon\nSecond draft\nword\tphones\tpos\ncat\tK AE T\tn\ndog\tD AO G\tn")]
    [InlineData("pronunciation\tword\nK AE T\tcat\nD AO G\tdog")]
    [InlineData("word\tipa\tphones\ncat\tkat\tK AE T\ndog\tdog\tD AO G")]
    [InlineData("word\tprobability\tpos\tphones\ncat\t1\tn\tK AE T\ndog\t1.0\tn\tD AO G")]
    [InlineData("word,pronunciation,gloss\ncat,K AE T,\"small, furry\"\ndog,D AO G,loud")]
    [InlineData("word  phones  pos\ncat   K AE T  n\ndog   D AO G  n")]
    [InlineData("word pronunciation\ncat K AE T\ndog D AO G")]
    [InlineData("cat\tK\tAE\tT\ndog\tD\tAO\tG")]
    [InlineData("cat  K  AE  T\ndog  D  AO  G")]
    public void OnlyTheColumnOfPhonesIsRead(string text) => Assert.Equal(CatAndDog, Listing(text));

    [Theory]
    [InlineData("cat\tK AE T\tnoun\na\tAH\tdet", "'K AE T' and 'noun'")]
    [InlineData("cat\tnoun\tK AE T\ndog\tnoun\tD AO G", "'noun' and 'K AE T'")]
    [InlineData("cat\t0.5\tK AE T\t120\ndog\t0.5\tD AO G\t77", "'K AE T' and '120'")]
    [InlineData("cat K AE T\tnoun\ndog D AO G\tnoun", "'K AE T' and 'noun'")]
    [InlineData("cat   K AE T   noun\nto    T UW     prep", "'K AE T' and 'noun'")]
    [InlineData("word pronunciation pos\ncat K AE T n", "'word pronunciation pos'")]
    [InlineData("word\tpronunciation\tpos", "empty")]
    [InlineData("K AE T\tcat\nD AO G\tdog", "swapped")]
    [InlineData("K AE T cat\nT AE K tack\nAE K T act\nAE T at\nT IY tea\nK IY key\nIY T eat", "swapped")]
    public void ColumnsThatCannotBeToldApartAreNamed(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load(text)).Problem.Cause);

    [Fact]
    public void ANoteOnOneLineSkipsThatLine()
    {
        Lexicon lexicon = Load("cat\tK AE T\nox\tAA K S\trare\ndog\tD AO G");

        Assert.Equal(2, Assert.Single(lexicon.Problems).Line);
        Assert.Equal(["cat", "dog"], lexicon.Words);
    }

    private static Lexicon Load(string text)
    {
        using var scratch = new Scratch();
        return Lexicon.Load(scratch.Write("lexicon.txt", text));
    }

    private static string Listing(string text)
    {
        Lexicon lexicon = Load(text);
        Assert.Empty(lexicon.Problems);
        return string.Join(
            "; ",
            from word in lexicon.Words
            from variant in lexicon.Find(word)
            select $"{word}={variant}{(variant.Probability < 1 ? Invariant($"@{variant.Probability}") : "")}");
    }
}
