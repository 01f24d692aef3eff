using Sonant.IO;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Tests.Text;

public sealed class LexiconReaderTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(";;; title\n## more\n# note\nread R IY1 D\nread(2)  R EH1 D # past", "read=R IY D; read=R EH D")]
    [InlineData("#sharp-sign SH AA1 R P\n;semi-colon S EH1 M IY0", "#sharp-sign=SH AA R P; ;semi-colon=S EH M IY")]
    [InlineData("(paren P ER0\n(1) W AH1 N\nf(x) EH1 F", "(paren=P ER; (1)=W AH N; f(x)=EH F")]
    [InlineData("b B IY\na EY\nb B AH\nb B IY", "b=B IY; b=B AH; a=EY")]
    [InlineData("!SIL sil\n<unk> spn\n[noise] [noise]\ncat k ae1 t", "!SIL=sil; <unk>=spn; [noise]=[noise]; cat=k ae t")]
    [InlineData("to 1.0 T UW\nto 2.5e-1 T AH\nan 1 AE N", "to=T UW; to=T AH@0.25; an=AE N")]
    [InlineData("to 1 T UW\nan 1 AE N", "to=T UW; an=AE N")]
    [InlineData("to\t1.0 T UW\nan\t1 AE N", "to=T UW; an=AE N")]
    [InlineData("to\t0,5\tT UW", "to=T UW@0.5")]
    [InlineData("the 0.3 DH AH0\nthe 0.8 DH AH1", "the=DH AH@0.8")]
    [InlineData("<unk>\tspn\nchat\t0.99\t0.2\t1.3\t0.9\tʃ a\ntu\t1\t1\t1\t1\tt y", "<unk>=spn; chat=ʃ a@0.99; tu=t y")]
    [InlineData("a\ta\nb\tb e\nc\tt͡s eː\nd\t1\td e\ne\t0.5\te", "a=a; b=b e; c=t͡s eː; d=d e; e=e@0.5")]
    [InlineData("to 0.5 0.2 1.1 1 T UW", "to=T UW@0.5")]
    [InlineData("A [A] ax\nAN [] ae n", "A=ax; AN=ae n")]
    [InlineData("Word\tPronunciation\nword\tW ER D", "word=W ER D")]
    [InlineData("to T UW #1\ntwo T UW #2", "to=T UW; two=T UW")]
    public void EachDialectIsRead(string text, string expected) => Assert.Equal(expected, Listing(Load(text)));

    [Theory]
    [InlineData("ma m a1\nmao m ao1\nhao h ao3\ner er2", "ma=m a1; mao=m ao1; hao=h ao3; er=er2")]
    [InlineData("ma M AA1\nma M AA2\nma M AA3\nma M AA4", "ma=M AA1; ma=M AA2; ma=M AA3; ma=M AA4")]
    [InlineData("eux 2\noeuf 9 f\ndeux d 2\nyn 1 n", "eux=2; oeuf=9 f; deux=d 2; yn=1 n")]
    [InlineData("eux 1.0 2\nyn 0.5 1 n\nx 1 1 2 9 f", "eux=2; yn=1 n@0.5; x=1 2 9 f")]
    [InlineData("eux\t0.5\t2\nyn\t1 n\noeuf\t9 f\ndeux\t0.9\td 2", "eux=2@0.5; yn=1 n; oeuf=9 f; deux=d 2@0.9")]
    public void DigitsOfOtherPhoneSetsStay(string text, string expected) => Assert.Equal(expected, Listing(Load(text)));

    [Fact]
    public void StressCanBeKept() =>
        Assert.Equal("the=DH AH0; the=DH AH1", Listing(Load("the DH AH0\nthe DH AH1", new() { KeepStress = true })));

    [Theory]
    [InlineData("a EY\nb\nc S IY", "no phones")]
    [InlineData("a EY\nb # B IY\nc S IY", "no phones")]
    [InlineData("a 1.0 EY\nb 0.5\nc 1.0 S IY", "no phones")]
    [InlineData("a 1.0 EY\nb 1.5 B IY\nc 1.0 S IY", "'1.5' for its probability")]
    [InlineData("a 1.0 EY\nb B IY\nc 1.0 S IY", "'B' for its probability")]
    [InlineData("a EY\nb -0.3 B IY\nc S IY", "'-0.3' for its probability")]
    [InlineData("a\t1.0\tEY\nb\tNaN\tB IY\nc\tS IY", "'NaN' for its probability")]
    [InlineData("a\t1.0\tEY\nb\t0.5\tB 0.2 IY\nc\tS IY", "0.2 among its phones")]
    [InlineData("a\tEY\nnew york\tN UW Y AO R K\nc\tS IY", "'new york' holds a space")]
    public void AMalformedLineIsNamedAndTheRestLoads(string text, string cause)
    {
        Lexicon lexicon = Load(text);
        Problem problem = Assert.Single(lexicon.Problems);
        Assert.Equal((2, false), (problem.Line, problem.IsWarning));
        Assert.Contains(cause, problem.Cause);
        Assert.Equal(["a", "c"], lexicon.Words);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData(";;; only a comment", "empty")]
    [InlineData("\\data\\\nngram 1=1\n\\1-grams:\n-1 a\n\\end\\", "ARPA")]
    [InlineData("cat,K AE T\ndog,D AO G", "comma-separated")]
    [InlineData("cat , K AE T\ndog , D AO G", "comma-separated")]
    [InlineData("cat; K AE T\ndog; D AO G", "semicolon-separated")]
    [InlineData("{\n\"cat\": \"K AE T\"\n}", "JSON")]
    [InlineData("cat\ndog\nox AA K S", "list of words")]
    [InlineData("cat 3.5 1.5\ndog 2.5 7.5\nox 1.0 AA K S", "2 of its 3 lines")]
    public void AnotherKindOfFileIsRecognised(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load(text)).Problem.Cause);

    [Fact]
    public void PhonesThatAreRunTogetherAreRefused()
    {
        string text = string.Join('\n', Enumerable.Range(0, 600).Select(i => $"w{i}\t/w{i}/"));
        Assert.Contains("600 different phones", Assert.Throws<InputException>(() => Load(text)).Message);
    }

    // The counts are those of awk, sed and sort -u.
    [Theory]
    [InlineData("english/cmudict.dict", 126052, 39, "aalborg", "AO L B AO R G")]
    [InlineData("an4/an4.dic", 101, 33, "and", "AE N D")]
    [InlineData("learners/lexicon.txt", 2604, 39, "able", "EY B L")]
    public void RealLexiconsLoadWhole(string file, int words, int phones, string word, string first)
    {
        var lexicon = Lexicon.Load(Needs.Data(file));
        Assert.Empty(lexicon.Problems);
        Assert.Equal((words, phones, first), (lexicon.Count, lexicon.Phones.Count, lexicon.Find(word)[0].ToString()));
    }

    private static string Listing(Lexicon lexicon)
    {
        Assert.Empty(lexicon.Problems);
        return string.Join(
            "; ",
            from word in lexicon.Words
            from variant in lexicon.Find(word)
            select $"{word}={variant}{(variant.Probability < 1 ? Invariant($"@{variant.Probability}") : "")}");
    }

    private Lexicon Load(string text, LexiconOptions? options = null) =>
        Lexicon.Load(scratch.Write("lexicon.txt", text), options);
}
