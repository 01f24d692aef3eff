using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// An SVM whose decision value estimates a real number, as trained by <see cref="LeastSquaresSvm"/>. Immutable.
/// </summary>
/// <param name="Scaling">Standardises an input vector before the kernel is applied.</param>
/// <param name="Store">Holds the single SVM and its support vectors.</param>
internal sealed record SvmRegressor(FeatureProjection Scaling, SupportVectorStore Store)
{
    /// <summary>Returns the estimate for each row.</summary>
    public float[] Predict(Matrix vectors)
    {
        Matrix scaled = Scaling.Apply(vectors);
        BatchDecisionPlan.Evaluator evaluator = Store.DecisionPlan.CreateEvaluator();
        var estimates = new float[vectors.RowCount];
        for (int first = 0; first < estimates.Length; first += Panel.Width)
        {
            int count = Math.Min(Panel.Width, estimates.Length - first);
            Panel decisions = evaluator.DecisionValues(scaled.View.RowRange(first, count));
            decisions[0][..count].CopyTo(estimates.AsSpan(first));
        }

        return estimates;
    }
}
