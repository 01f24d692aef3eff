using System.Text;
using Sonant.IO;

namespace Sonant.Tests.IO;

public sealed class UnicodeCompositionTests
{
    [Fact]
    public void TheTableComposesEveryLetterAsTheRuntimeDoes()
    {
        IEnumerable<string> decomposed = Enumerable.Range(0, char.MaxValue)
            .Where(code => char.IsLetter((char)code))
            .Select(code => $"x{(char)code}y".Normalize(NormalizationForm.FormD));

        Assert.All(decomposed, text => Assert.Equal(text.Normalize(), UnicodeComposition.ComposeFromTable(text)));
    }

    [Fact]
    public void AMarkWithoutAComposedFormIsPassedOver() =>
        Assert.Equal("caf\u00E9\u0331", UnicodeComposition.ComposeFromTable("cafe\u0331\u0301"));
}
