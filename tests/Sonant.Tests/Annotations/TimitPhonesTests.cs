using Sonant.Annotations;

namespace Sonant.Tests.Annotations;

public sealed class TimitPhonesTests
{
    private static readonly string[] All = (
        "aa ae ah ao aw ax ax-h axr ay b bcl ch d dcl dh dx eh el em en eng epi er ey f g gcl h# hh hv ih ix iy jh k kcl l m n "
        + "ng nx ow oy p pau pcl q r s sh t tcl th uh uw ux v w y z zh").Split(' ');

    [Fact]
    public void TheSetsHaveTheirSizes()
    {
        Assert.Equal(61, All.Length);
        Assert.Equal(48, All.Select(TimitPhones.To48).OfType<string>().Distinct().Count());
        Assert.Equal(39, All.Select(TimitPhones.To39).OfType<string>().Distinct().Count());
    }

    [Theory]
    [InlineData("AX-H", "ax", "ah")]
    [InlineData("bcl", "vcl", "sil")]
    [InlineData("cl", "cl", "sil")]
    [InlineData("ao", "ao", "aa")]
    [InlineData("q", null, null)]
    [InlineData("spn", "spn", "spn")]
    public void Folds(string phone, string? in48, string? in39) =>
        Assert.Equal((in48, in39), (TimitPhones.To48(phone), TimitPhones.To39(phone)));
}
