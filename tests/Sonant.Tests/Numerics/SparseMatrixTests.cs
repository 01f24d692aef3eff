using Sonant.Numerics;

namespace Sonant.Tests.Numerics;

public sealed class SparseMatrixTests
{
    [Fact]
    public void EveryWidthGivesTheSameSumsAndTheyAreThePlainOnes()
    {
        var random = new Random(1);
        (Panel right, Matrix start) = (new Panel(SparseMatrix.MaxColumns), random.Matrix(30, Panel.Width));
        random.Matrix(right.RowCount, Panel.Width).Values.CopyTo(right.Values);
        (int Row, int Column, float Weight)[] entries =
        [
            .. from row in Enumerable.Range(0, start.RowCount).Reverse()
               from column in Enumerable.Range(0, right.RowCount)
               where random.Next(right.RowCount) < row * row / 3
               select (row, column, random.Normal()),
        ];
        float[] Product(VectorWidth width)
        {
            var result = new Panel(start.RowCount);
            start.Values.CopyTo(result.Values);
            new SparseMatrix(entries).MultiplyAdd(right, result, width);
            return [.. result.Values];
        }

        float[] sums = Product(VectorWidth.Bits128);

        Assert.Equal(sums, Product(VectorWidth.Bits256));
        Assert.Equal(sums, Product(VectorWidth.Bits512));
        Assert.All(sums.Index(), each =>
        {
            (int row, int lane) = Math.DivRem(each.Index, Panel.Width);
            double added =
                entries.Where(entry => entry.Row == row).Sum(entry => (double)entry.Weight * right[entry.Column][lane]);
            Assert.Equal(start[row, lane] + added, each.Item, 1e-4);
        });
        Assert.Throws<ArgumentException>(() => new SparseMatrix(entries).MultiplyAdd(right, new Panel(start.RowCount - 1)));
    }
}
