using Sonant.IO;
using Sonant.Vectors;

namespace Sonant;

/// <summary>A classifier's labels for a set of vectors, checked against the vectors' own labels if they have any.</summary>
/// <param name="Labels">The predicted class of each vector.</param>
/// <param name="ErrorCount">The number of wrong predictions, or null if the vectors came without labels.</param>
/// <param name="Warnings">A warning if the vectors have a label that is none of the classifier's classes.</param>
internal sealed record LabelledVectors(IReadOnlyList<string> Labels, int? ErrorCount, IReadOnlyList<Problem> Warnings)
{
    /// <summary>The wrong predictions as a percentage of all, or null if the vectors came without labels.</summary>
    public double? ErrorRate => 100.0 * ErrorCount / Labels.Count;

    /// <summary>Labels the vectors, which warnings call <paramref name="sourceName"/>.</summary>
    public static LabelledVectors Predict(Classifier classifier, VectorSet vectors, string sourceName, int threads)
    {
        IReadOnlyList<string> predicted = classifier.Predict(vectors, threads);
        if (vectors.Labels is not { } expected)
        {
            return new LabelledVectors(predicted, ErrorCount: null, Warnings: []);
        }

        List<Problem> warnings = [];
        if (expected.Except(classifier.Classes).FirstOrDefault() is { } unknownClass)
        {
            warnings.Add(Problem.Warning(sourceName, $"the classifier has no class '{unknownClass}'", "check the labels"));
        }

        int errorCount = predicted.Zip(expected).Count(pair => pair.First != pair.Second);
        return new LabelledVectors(predicted, errorCount, warnings);
    }
}
