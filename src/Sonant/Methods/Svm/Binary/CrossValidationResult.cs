namespace Sonant.Svm;

/// <summary>The decision values that cross-validating a binary SVM gave to the held-out points of each class.</summary>
internal sealed record CrossValidationResult(float[] PositiveDecisions, float[] NegativeDecisions)
{
    /// <summary>The fraction of the positive points that were classified correctly.</summary>
    public double PositiveRecall => PositiveDecisions.Count(decision => decision > 0) / (double)PositiveDecisions.Length;

    /// <summary>The fraction of the negative points that were classified correctly.</summary>
    public double NegativeRecall => NegativeDecisions.Count(decision => decision <= 0) / (double)NegativeDecisions.Length;

    /// <summary>The fraction of all points that were classified correctly.</summary>
    public double Accuracy =>
        ((PositiveRecall * PositiveDecisions.Length) + (NegativeRecall * NegativeDecisions.Length))
        / (PositiveDecisions.Length + NegativeDecisions.Length);
}
