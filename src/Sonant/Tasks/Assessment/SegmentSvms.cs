using Sonant.Features;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Assessment;

/// <summary>
/// One-against-rest SVMs of whole phones (Bolaños 2008, section 3.2.3). The decision value of the expected phone's SVM is the
/// feature <see cref="PhoneFeature.SegmentSvm"/>. Immutable.
/// </summary>
/// <param name="Metric">Projects <see cref="SegmentVectors"/> into the space in which the kernel measures distances.</param>
/// <param name="Store">An SVM for each of the phones.</param>
/// <param name="Phones">The phones that had enough examples, in ascending order.</param>
internal sealed record SegmentSvms(FeatureProjection Metric, SupportVectorStore Store, int[] Phones)
{
    /// <summary>Returns the features with <see cref="PhoneFeature.SegmentSvm"/> set. It is 0 for a phone with no SVM.</summary>
    public ReadingFeatures Measure(ReadingFeatures features)
    {
        BatchDecisionPlan.Evaluator evaluator = Store.DecisionPlan.CreateEvaluator();
        List<PhoneFeatures> measured = [];
        foreach (PhoneFeatures[] block in features.Phones.Chunk(Panel.Width))
        {
            var vectors = Matrix.FromRows(block.Select(phone => phone.SegmentVector), block[0].SegmentVector.Length);
            Panel decisions = evaluator.DecisionValues(Metric.Apply(vectors).View);
            foreach ((int column, PhoneFeatures phone) in block.Index())
            {
                int svm = Array.BinarySearch(Phones, phone.Aligned.Phone);
                measured.Add(phone.With(PhoneFeature.SegmentSvm, svm >= 0 ? decisions[svm][column] : 0));
            }
        }

        return features with { Phones = [.. measured] };
    }
}
