using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// The moments of the frames that each Gaussian should win and of those that it should lose, and the update from them (Povey
/// et al. 2008, "Boosted MMI for model and feature-space discriminative training").
/// </summary>
internal sealed class ExtendedBaumWelch : IStatistics
{
    // A Gaussian's present self counts for this many frames, and this many more for each that it should lose.
    private const double PriorFrames = 100, DenominatorFactor = 2;

    private readonly double[] totals;
    private readonly GaussianStatistics numerator, denominator;

    public ExtendedBaumWelch(GaussianMixtures model)
    {
        int length = GaussianStatistics.LengthFor(model);
        totals = new double[(2 * length) + 1];
        (numerator, denominator) = (new(model, totals.AsMemory(0, length)), new(model, totals.AsMemory(length, length)));
    }

    public Span<double> Totals => totals;

    public ref double Loss => ref totals[^1];

    /// <summary>
    /// Adds the loss's slopes by states' scores, which are overwritten. A frame with a negative slope is to be won.
    /// </summary>
    public void Add(MatrixView features, Span<Occupancy> gradients, ComponentPosteriors posteriors)
    {
        int wanted = 0;
        for (int i = 0; i < gradients.Length; i++)
        {
            if (gradients[i] is { Weight: < 0 } slope)
            {
                gradients[i] = gradients[wanted];
                gradients[wanted++] = slope with { Weight = -slope.Weight };
            }
        }

        posteriors.Accumulate(features, gradients[..wanted], numerator);
        posteriors.Accumulate(features, gradients[wanted..], denominator);
    }

    /// <summary>The weights stay. The rate divides the inertia.</summary>
    public GaussianMixtures Update(double learningRate)
    {
        GaussianMixtures model = numerator.Model;
        Gaussian[] Mixture(int state) =>
            [.. model[state].Select((gaussian, i) => Update(gaussian, model.ComponentsOf(state).First + i, learningRate))];
        return new([.. Enumerable.Range(0, model.StateCount).Select(Mixture)]);
    }

    private Gaussian Update(Gaussian old, int component, double learningRate)
    {
        ReadOnlySpan<double> wanted = numerator.MomentsOf(component), unwanted = denominator.MomentsOf(component);
        int dimension = old.Mean.Length;
        double frames = wanted[^1] - unwanted[^1], least = -frames;

        // The moments about the old mean, in its standard deviations. With D more frames of the old Gaussian, a variance is
        // positive beyond the larger root of (squares + D)(frames + D) = sums².
        Span<double> sums = stackalloc double[dimension], squares = stackalloc double[dimension];
        for (int i = 0; i < dimension; i++)
        {
            double mean = old.Mean[i], first = wanted[i] - unwanted[i], second = wanted[dimension + i] - unwanted[dimension + i];
            sums[i] = (first - (frames * mean)) / Math.Sqrt(old.Variance[i]);
            squares[i] = (second - (2 * mean * first) + (frames * mean * mean)) / old.Variance[i];
            least = Math.Max(least, (double.Hypot(squares[i] - frames, 2 * sums[i]) - squares[i] - frames) / 2);
        }

        double held = Math.Max(2 * least, DenominatorFactor * unwanted[^1] / learningRate) + (PriorFrames / learningRate);
        var moved = new Gaussian(old.Weight, new float[dimension], new float[dimension]);
        for (int i = 0; i < dimension; i++)
        {
            double shift = sums[i] / (frames + held), spread = ((squares[i] + held) / (frames + held)) - (shift * shift);
            moved.Mean[i] = (float)Math.Clamp(old.Mean[i] + (shift * Math.Sqrt(old.Variance[i])), -1e5, 1e5);
            moved.Variance[i] = (float)Math.Clamp(old.Variance[i] * spread, 1e-8, 1e11);
        }

        return moved;
    }
}
