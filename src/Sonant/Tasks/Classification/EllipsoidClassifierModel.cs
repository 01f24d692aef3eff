using Sonant.Execution;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.Classification;

/// <summary>Classifies vectors with a large-margin Gaussian mixture for each class (Sha and Saul 2006).</summary>
internal sealed class EllipsoidClassifierModel(Ellipsoids ellipsoids) : IClassifierModel
{
    public const string Section = "ellipsoids";

    public string SectionName => Section;

    public static EllipsoidClassifierModel Read(BinaryReader reader, int classCount, int dimension) =>
        new(EllipsoidSection.Read(reader, classCount, dimension));

    public int[] Predict(Matrix vectors, Workers workers) => EllipsoidClassifier.Predict(ellipsoids, vectors, workers);

    public Matrix PredictProbabilities(Matrix vectors, Workers workers) =>
        throw new InvalidOperationException("Ellipsoids give no probabilities.");

    public void Write(BinaryWriter writer) => EllipsoidSection.Write(writer, ellipsoids);

    public IEnumerable<KeyValuePair<string, string>> Describe() =>
        [new("ellipsoids", EllipsoidSection.DescribeCount(ellipsoids, "class"))];
}
