using Sonant.Hmm;

namespace Sonant.Tests.Hmm;

public sealed class PhoneSetTests
{
    [Fact]
    public void LetterCaseIsIgnoredUnlessItTellsPhonesApart()
    {
        var arpabet = new PhoneSet(["aa", "s", "SIL", "spn"]);
        Assert.Equal(["sil", "spn", "aa", "s"], arpabet.Names);
        Assert.Equal(3, arpabet.MatcherFor(["AA", "S"])("S"));

        // In X-SAMPA, S is not s.
        Assert.Null(arpabet.MatcherFor(["s", "S"])("S"));
        Assert.Equal(3, new PhoneSet(["s", "S"]).MatcherFor(["S"])("S"));
    }
}
