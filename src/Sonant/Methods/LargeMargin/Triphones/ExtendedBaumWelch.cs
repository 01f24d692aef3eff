using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// The numerator and denominator statistics of discriminative training, and the extended Baum-Welch update of the means and
/// variances from them (Povey et al. 2008, "Boosted MMI for model and feature-space discriminative training").
/// </summary>
internal sealed class ExtendedBaumWelch : IStatistics
{
    // The smoothing constant D is at least DenominatorFactor (the paper's E) times the denominator occupancy. PriorFrames is then
    // added to it, which is I-smoothing towards the previous model.
    private const double DenominatorFactor = 2;
    private const double PriorFrames = 100;

    // Bounds on the updated parameters.
    private const double MaxMean = 1e5;
    private const double MinVariance = 1e-8;
    private const double MaxVariance = 1e11;

    private readonly double[] totals;
    private readonly GaussianStatistics numerator;
    private readonly GaussianStatistics denominator;

    public ExtendedBaumWelch(GaussianMixtures model)
    {
        int length = GaussianStatistics.LengthFor(model);
        totals = new double[(2 * length) + 1];
        numerator = new GaussianStatistics(model, totals.AsMemory(0, length));
        denominator = new GaussianStatistics(model, totals.AsMemory(length, length));
    }

    /// <summary>The numerator statistics, then the denominator statistics, then the loss.</summary>
    public Span<double> Totals => totals;

    /// <summary>The summed loss of the utterances, to which the caller adds.</summary>
    public ref double Loss => ref totals[^1];

    /// <summary>Accumulates frames, given the derivatives of the loss by the states' scores.</summary>
    /// <param name="features">The frames.</param>
    /// <param name="gradients">
    /// The derivatives, which are overwritten. A negative one is a numerator occupancy, and a positive one a denominator
    /// occupancy.
    /// </param>
    /// <param name="posteriors">Divides each state's occupancy among its Gaussians.</param>
    public void Add(MatrixView features, Span<Occupancy> gradients, ComponentPosteriors posteriors)
    {
        // The negative gradients are swapped to the front, and made positive.
        int numeratorCount = 0;
        for (int i = 0; i < gradients.Length; i++)
        {
            Occupancy gradient = gradients[i];
            if (gradient.Weight < 0)
            {
                gradients[i] = gradients[numeratorCount];
                gradients[numeratorCount] = gradient with { Weight = -gradient.Weight };
                numeratorCount++;
            }
        }

        posteriors.Accumulate(features, gradients[..numeratorCount], numerator);
        posteriors.Accumulate(features, gradients[numeratorCount..], denominator);
    }

    /// <summary>Returns the model with new means and variances. The mixture weights do not change.</summary>
    /// <param name="learningRate">Divides the smoothing, so a larger rate makes a longer step.</param>
    public GaussianMixtures Update(double learningRate)
    {
        GaussianMixtures model = numerator.Model;
        Gaussian[] UpdateMixture(int state)
        {
            int firstComponent = model.ComponentsOf(state).First;
            return [.. model[state].Select((gaussian, i) => UpdateGaussian(gaussian, firstComponent + i, learningRate))];
        }

        return new GaussianMixtures([.. Enumerable.Range(0, model.StateCount).Select(UpdateMixture)]);
    }

    private Gaussian UpdateGaussian(Gaussian old, int component, double learningRate)
    {
        // Moments are Σ [x, x², 1].
        ReadOnlySpan<double> numeratorMoments = numerator.MomentsOf(component);
        ReadOnlySpan<double> denominatorMoments = denominator.MomentsOf(component);
        int dimension = old.Mean.Length;
        double occupancy = numeratorMoments[^1] - denominatorMoments[^1];

        // The numerator's moments minus the denominator's, about the old mean and in units of the old standard deviation.
        Span<double> sums = stackalloc double[dimension];
        Span<double> squares = stackalloc double[dimension];
        double minSmoothing = -occupancy;
        for (int i = 0; i < dimension; i++)
        {
            double mean = old.Mean[i];
            double rawSum = numeratorMoments[i] - denominatorMoments[i];
            double rawSquares = numeratorMoments[dimension + i] - denominatorMoments[dimension + i];
            sums[i] = (rawSum - (occupancy * mean)) / Math.Sqrt(old.Variance[i]);
            squares[i] = (rawSquares - (2 * mean * rawSum) + (occupancy * mean * mean)) / old.Variance[i];

            // The new variance is positive when D exceeds the larger root of (squares + D)(occupancy + D) = sums².
            double largerRoot = (double.Hypot(squares[i] - occupancy, 2 * sums[i]) - squares[i] - occupancy) / 2;
            minSmoothing = Math.Max(minSmoothing, largerRoot);
        }

        // D is the number of frames for which the old Gaussian counts in the update.
        double denominatorSmoothing = DenominatorFactor * denominatorMoments[^1] / learningRate;
        double smoothing = Math.Max(2 * minSmoothing, denominatorSmoothing) + (PriorFrames / learningRate);
        var updated = new Gaussian(old.Weight, new float[dimension], new float[dimension]);
        for (int i = 0; i < dimension; i++)
        {
            double meanShift = sums[i] / (occupancy + smoothing);
            double varianceRatio = ((squares[i] + smoothing) / (occupancy + smoothing)) - (meanShift * meanShift);
            updated.Mean[i] = (float)Math.Clamp(old.Mean[i] + (meanShift * Math.Sqrt(old.Variance[i])), -MaxMean, MaxMean);
            updated.Variance[i] = (float)Math.Clamp(old.Variance[i] * varianceRatio, MinVariance, MaxVariance);
        }

        return updated;
    }
}
