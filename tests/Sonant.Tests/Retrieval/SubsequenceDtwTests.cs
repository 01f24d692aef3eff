using Sonant.Execution;
using Sonant.Numerics;
using Sonant.Retrieval;

namespace Sonant.Tests.Retrieval;

public sealed class SubsequenceDtwTests
{
    [Theory]
    [InlineData(1, 5)]
    [InlineData(9, 3)]
    [InlineData(9, 30)]
    [InlineData(33, 70)]
    public void EachRowGetsTheBestPathThatEndsThere(int length, int rows)
    {
        var random = new Random(length + rows);
        var distances = new Matrix(rows, Panel.PaddedWidth(length) + (2 * SubsequenceDtw.PaddingColumns));
        foreach (ref float distance in distances.Values)
        {
            distance = random.NextSingle();
        }

        (double Cost, int Start) Best(int row, int? diagonal)
        {
            Dictionary<(int, int), (double, int)> known = [];
            double At(int t, int i) => t < 0 || i < 0 ? double.PositiveInfinity : distances[t, SubsequenceDtw.PaddingColumns + i];
            (double Cost, int Start) Plus((double Cost, int Start) path, double more) => (path.Cost + more, path.Start);
            (double Cost, int Start) To(int t, int i) =>
                i == -1 && t >= Math.Max(0, diagonal - SubsequenceDtw.BandRadius ?? 0) - 1 ? (0, t + 1)
                : i < 0 || t < 0 || Math.Abs(t - i - diagonal ?? 0) > SubsequenceDtw.BandRadius ? (double.PositiveInfinity, 0)
                : known.TryGetValue((t, i), out (double, int) path) ? path
                : known[(t, i)] = new[]
                {
                    Plus(To(t - 1, i - 1), At(t, i)),
                    Plus(To(t - 2, i - 1), (At(t - 1, i) + At(t, i)) / 2),
                    Plus(To(t - 1, i - 2), At(t, i - 1) + At(t, i)),
                }.Min();
            return To(row, length - 1);
        }

        void Check(Func<int, (double Cost, int Start)> expected, float[] costs, float[] starts) => Assert.All(
            Enumerable.Range(0, rows),
            row => Assert.Equal(
                expected(row) is var (cost, start) && double.IsFinite(cost) ? (Math.Round(cost / length, 3), start) : (-1, 0),
                costs[row] < SubsequenceDtw.UnreachableCost ? (Math.Round(costs[row], 3), (int)starts[row]) : (-1, 0)));

        (float[] costs, float[] starts) = (new float[rows], new float[rows]);
        new SubsequenceDtw().AlignSubsequence(distances, length, costs, starts);
        Check(row => Best(row, null), costs, starts);
        new SubsequenceDtw().AlignSegmental(distances, length, costs, starts);
        Check(row => Enumerable.Range(0, rows).Min(band => Best(row, band * SubsequenceDtw.BandRadius)), costs, starts);
    }

    [Fact]
    public void CodesKeepTheCosinesOfTheLargestValues()
    {
        var random = new Random(3);
        var frames = new Matrix(40, 30, [.. Enumerable.Range(0, 1200).Select(_ => random.Normal())]);
        var codes = new SparseFrames(8, new uint[40 * 8]);
        double[] Kept(int row)
        {
            float[] values = frames[row].ToArray();
            double[] kept =
                [.. values.Select(value => values.Count(other => Math.Abs(other) > Math.Abs(value)) < 8 ? value : 0.0)];
            return [.. kept.Select(value => value / Math.Sqrt(kept.Sum(each => each * each)))];
        }

        codes.Encode(0, frames);
        var cosines = new float[64];
        codes.CosineSimilarities(7, codes.ToDenseTransposed(30), cosines);

        Assert.All(Enumerable.Range(0, 40), row =>
            Assert.Equal(Kept(7).Zip(Kept(row)).Sum(pair => pair.First * pair.Second), cosines[row], 0.01));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EveryCopyIsFoundOnceInALongRecordingWhereverItsPiecesMeet(bool isSegmental)
    {
        var random = new Random(4);
        var frames = new Matrix(9000, 12, [.. Enumerable.Range(0, 9000 * 12).Select(_ => random.Normal())]);
        int[] starts = [0, 1960, 3985, 5999, 7968, 8960];
        Array.ForEach(starts, start => frames.RowRange(0, 40).CopyTo(frames.RowRange(start, 40)));
        var codes = new SparseFrames(12, new uint[frames.Values.Length]);
        codes.Encode(0, frames);
        QueryTemplate[] templates = [new(codes.Slice(0, 40).ToDenseTransposed(12), 40)];

        List<QueryMatch> matches =
            MatchRanking.FindBestMatches([codes], () => new QueryMatcher(templates, false, isSegmental), 20, new Workers(2));

        Assert.Equal(
            starts.Select(start => (start, start + 40)), matches.Take(6).Select(match => (match.Start, match.End)).Order());
        Assert.All(matches.Skip(6), match => Assert.InRange(match.Cost, 0.5, 2));
    }
}
