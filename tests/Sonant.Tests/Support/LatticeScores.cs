using Sonant.Lattices;

namespace Sonant.Tests.Support;

/// <summary>The scores of best paths, which show a change in a model even where the recognised text stays the same.</summary>
internal static class LatticeScores
{
    /// <summary>Runs <c>sonant recognize</c>, and gives the score of each utterance's best path, in order of id.</summary>
    public static double[] Of(params string[] arguments)
    {
        using var lattices = new Scratch();
        Outcome.OfSonant(["recognize", .. arguments, "--lattices", lattices.Root]).Succeeded();
        IEnumerable<string> files = Directory.GetFiles(lattices.Root, "*.slf", SearchOption.AllDirectories);
        return Of(files.Order(StringComparer.Ordinal).Select(Lattice.Load));
    }

    public static double[] Of(IEnumerable<Lattice> lattices) => [.. lattices.Select(lattice => lattice.BestPaths(1)[0].Score)];

    /// <summary>The mean absolute difference between two sets of scores of the same utterances.</summary>
    public static double MeanDistance(double[] first, double[] second)
    {
        Assert.Equal(first.Length, second.Length);
        return first.Zip(second, (a, b) => Math.Abs(a - b)).Average();
    }
}
