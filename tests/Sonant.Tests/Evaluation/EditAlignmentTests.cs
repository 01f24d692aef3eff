using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.Tests.Annotations;

namespace Sonant.Tests.Evaluation;

public sealed partial class EditAlignmentTests
{
    [Theory]
    [InlineData(4, 3, true)]
    [InlineData(1, 1, false)]
    public void CheckpointsGiveThePathOfTheWholeTable(int substitution, int gap, bool insertionFirst)
    {
        var random = new Random(4);
        var costs = new EditCosts(substitution, gap, insertionFirst);
        for (int trial = 0; trial < 400; trial++)
        {
            int longest = trial < 395 ? 40 : 700;
            string[] reference = Draw(random, longest), hypothesis = Draw(random, longest);

            Assert.Equal(ByWholeTable(reference, hypothesis, costs), EditAlignment.Align(reference, hypothesis, costs));
        }
    }

    [Fact]
    public void MemoryIsFarBelowTheWholeTable()
    {
        string[] labels = new Random(5).GetItems(["a", "b", "c"], 6000);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Equal(5999, EditAlignment.Align(labels, labels[1..], EditCosts.Sclite).Count(step => step.Hypothesis >= 0));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 6_000_000);
    }

    [Fact]
    public void EveryAlignmentIsSclites()
    {
        using var scratch = new Scratch();
        var random = new Random(6);
        string Trn(string name) => scratch.Write(
            name, string.Concat(Enumerable.Range(1000, 500).Select(id => $"{string.Join(' ', Draw(random, 30))} (s_{id})\n")));
        string reference = Trn("ref.trn"), hypothesis = Trn("hyp.trn");
        string report = Outcome.OfTool(
            "sctk", "sclite", "-r", reference, "trn", "-h", hypothesis, "trn", "-i", "rm", "-o", "sgml", "stdout").Output;
        string[] expected =
        [
            .. SclitePath().Matches(report).Select(path => string.Concat(
                path.Groups[1].Value.Trim().Split(':', StringSplitOptions.RemoveEmptyEntries).Select(step => step[0]))),
        ];

        ErrorScore score = Scoring.Errors(AnnotationFile.Load(reference), AnnotationFile.Load(hypothesis));

        Assert.Equal(expected, score.Utterances.Select(utterance => string.Concat(utterance.Alignment.Select(Mark))));
        Assert.Equal(new ErrorCounts(Total('C'), Total('S'), Total('D'), Total('I')), score.Counts);

        int Total(char mark) => string.Concat(expected).Count(found => found == mark);

        static char Mark(AlignedToken token) => token switch
        {
            { Reference: null } => 'I',
            { Hypothesis: null } => 'D',
            _ => token.Reference == token.Hypothesis ? 'C' : 'S',
        };
    }

    // Five substitutions would be fewer errors, but cost 20 against 18.
    [Fact]
    public void TheWeightsCanCountMoreErrorsThanLevenshtein() => Assert.Equal(
        new ErrorCounts(2, 0, 3, 3),
        Scoring.Errors([Samples.Of("u", "a", "b", "c", "x", "y")], [Samples.Of("u", "x", "y", "d", "e", "f")]).Counts);

    private static string[] Draw(Random random, int longest) => random.GetItems(["a", "A", "b", "c", "d"], random.Next(longest));

    private static List<(int, int)> ByWholeTable(string[] reference, string[] hypothesis, EditCosts costs)
    {
        int[,] cost = new int[reference.Length + 1, hypothesis.Length + 1];
        for (int i = 0; i <= reference.Length; i++)
        {
            for (int j = i == 0 ? 1 : 0; j <= hypothesis.Length; j++)
            {
                cost[i, j] = Best(i, j).Cost;
            }
        }

        var steps = new List<(int, int)>();
        int row = reference.Length;
        int column = hypothesis.Length;
        while (row + column > 0)
        {
            (_, int down, int across) = Best(row, column);
            row -= down;
            column -= across;
            steps.Insert(0, (down == 1 ? row : -1, across == 1 ? column : -1));
        }

        return steps;

        (int Cost, int Down, int Across) Best(int i, int j)
        {
            int pairing = i > 0 && j > 0 && reference[i - 1] == hypothesis[j - 1] ? 0 : costs.Substitution;
            (int Cost, int, int) pair = (i > 0 && j > 0 ? cost[i - 1, j - 1] + pairing : int.MaxValue, 1, 1);
            (int Cost, int, int) delete = (i > 0 ? cost[i - 1, j] + costs.Gap : int.MaxValue, 1, 0);
            (int Cost, int, int) insert = (j > 0 ? cost[i, j - 1] + costs.Gap : int.MaxValue, 0, 1);
            return new[] { pair, costs.PrefersInsertion ? insert : delete, delete, insert }.MinBy(step => step.Cost);
        }
    }

    [GeneratedRegex("<PATH [^>]*>(.*?)</PATH>", RegexOptions.Singleline)]
    private static partial Regex SclitePath();
}
