using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Training;

namespace Sonant.Tests.Training;

public sealed class ContextTreeBuilderTests
{
    [Fact]
    public void PlantedClassesAndWordEndsAreFound()
    {
        // Phones 2, 4, 6 sound alike, as do 3, 5, 7. Phone 2 changes after the first class, and phone 3 at the end of a word.
        var random = new Random(1);
        int[] neighbours = [.. Enumerable.Range(Neighbour.Of(2, false), 12)];
        static float Colour(int left, int phone, int right) =>
            (phone == 2 && Neighbour.PhoneOf(left) % 2 == 0) || (phone == 3 && Neighbour.IsInOtherWord(right)) ? 2 : 0;
        StateInContext[] all =
        [
            .. from left in neighbours
               from phone in Enumerable.Range(2, 6)
               from right in neighbours
               select new StateInContext(left, phone, right, 0),
        ];
        StateInContext[] seen = [new(0, PhoneSet.Silence, 0, 0), .. all];
        var statistics = new ContextStatistics(seen, 2);
        foreach ((int index, (int left, int phone, int right, _)) in seen.Index())
        {
            float sound = phone == 0 ? -30 : 10 * (phone % 2), colour = Colour(left, phone, right);
            for (int frame = 0; frame < 100; frame++)
            {
                DiagonalMoments.Add(statistics.MomentsOf(index), [sound + random.Normal(), colour + random.Normal()]);
            }
        }

        (ContextTree tree, IReadOnlyList<double[]> moments) =
            ContextTreeBuilder.Build(statistics, 8, 1, maxStateCount: 10, new Workers(2));

        Assert.Equal((10, 10), (tree.StateCount, moments.Count));
        Assert.Equal([2, 3], Enumerable.Range(0, 8).Where(tree.DependsOnContext));
        Assert.All(seen, each =>
        {
            double[] sums = moments[tree.StateOf(each.Left, each.Phone, each.Right, 0)];
            Assert.Equal(Colour(each.Left, each.Phone, each.Right), sums[1] / sums[^1], 0.3);
        });
    }

    [Fact]
    public void ClusteringJoinsWhatAPlainSearchWouldJoinFirst()
    {
        // Four tight pairs, in two loose pairs of pairs.
        double[] means = [0, 300, 10, 310, 0.5, 300.5, 10.5, 310.5];

        var root = ClusterNode.BuildBottomUp(means.Select((mean, item) => (item, new[] { mean, (mean * mean) + 1, 1 })));

        Assert.Equal(
            ["01234567", "0246", "04", "1357", "15", "26", "37"],
            root.SelfAndDescendants().Where(each => each.Items.Length > 1).Select(
                each => string.Concat(each.Items.Order())).Order(StringComparer.Ordinal));
    }
}
