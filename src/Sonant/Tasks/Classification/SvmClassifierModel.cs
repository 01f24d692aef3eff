using Sonant.Execution;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Svm;
using static Sonant.IO.BinaryFields;

namespace Sonant.Classification;

/// <summary>Classifies vectors with two-class SVMs and a rule that combines their decisions.</summary>
internal sealed class SvmClassifierModel(SvmClassifier classifier) : IClassifierModel
{
    public const string Section = "svm";

    public string SectionName => Section;

    public static SvmClassifierModel Read(BinaryReader reader, int classCount, int dimension)
    {
        var rule = (MulticlassDecisionRule)reader.ReadInt32();
        SupportVectorStore store = SupportVectorSection.Read(reader, dimension);
        bool matchesClasses = Enum.IsDefined(rule)
            && classCount is >= 2 and <= OneVsOnePairs.MaxClasses
            && store.Svms.Length == SvmClassifier.SvmCountFor(classCount, rule);
        Require(matchesClasses, "the machines do not match the classes");
        return new SvmClassifierModel(new SvmClassifier(store, classCount, rule));
    }

    public int[] Predict(Matrix vectors, Workers workers) => classifier.Predict(vectors, workers);

    public Matrix PredictProbabilities(Matrix vectors, Workers workers) => classifier.Probabilities(vectors, workers);

    public void Write(BinaryWriter writer)
    {
        writer.Write((int)classifier.Rule);
        SupportVectorSection.Write(writer, classifier.Store);
    }

    public IEnumerable<KeyValuePair<string, string>> Describe() =>
        [new("multiclass", MessageText.KebabCase(classifier.Rule)), .. SupportVectorSection.Describe(classifier.Store)];
}
