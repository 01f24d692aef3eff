using MathNet.Numerics.Distributions;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.Tests.Support;

/// <summary>Textbook formulas in doubles, to check the fast code against.</summary>
internal static class Plain
{
    public static double LogSum(IEnumerable<double> logs)
    {
        double[] all = [.. logs];
        double largest = all.Max();
        return largest + Math.Log(all.Sum(log => Math.Exp(log - largest)));
    }

    public static double LogDensity(Gaussian gaussian, Matrix frames, int frame) =>
        Math.Log(gaussian.Weight) + Enumerable.Range(0, frames.ColumnCount)
            .Sum(i => Normal.PDFLn(gaussian.Mean[i], Math.Sqrt(gaussian.Variance[i]), frames[frame, i]));
}
