using Sonant.Corpora;
using Sonant.IO;
using Sonant.Tests.Annotations;
using Sonant.Tests.Lattices;
using Sonant.Tests.Text;

namespace Sonant.Tests.Robustness;

internal static partial class Readers
{
    [ReaderRows]
    public static OrderedDictionary<string, Reader> DialectsOfOtherTools => new()
    {
        ["PocketSphinx SLF"] = Text("a.slf", SlfDialectTests.PocketSphinx, Uses.OfLattice),
        ["SLF with copied nodes"] = Text("a.slf", SlfDialectTests.Written(TestLattices.Random(1, 4, 4)), Uses.OfLattice),
        ["CTM with alternations"] = Annotations(CtmAlternationTests.Text),
        ["ARPA with two normal forms"] = Text("a.arpa", ArpaNormalFormTests.TextWithBothForms(), Uses.OfArpa),
        ["lexicon table"] = Text(
            "a.csv", "\"word\",\"pos\",\"phones\"\n\"ab\",\"n\",\"A B\"\n\"bed\",\"\",\"B E D\"\n", Uses.OfLexicon),
        ["reco2file_and_channel"] = new(150, 16, files =>
            InKaldi("reco2file_and_channel", "r1 call A\nr2 call B\n").Prepare(files) with { Use = UseChannelTable }),
    };

    private static IEnumerable<Problem> UseChannelTable(string path)
    {
        var corpus = Corpus.Load(Path.GetDirectoryName(path)!);
        Assert.Equal(2, new RecordingTimes(corpus).Join([Samples.Of("u1", "ab"), Samples.Of("u2", "bed")])
            .Sum(annotation => annotation.Tiers.Sum(tier => tier.Intervals.Count)));
        return [];
    }
}
