using Sonant.Features;
using Sonant.IO;
using Sonant.LargeMargin;
using Sonant.Models;
using Sonant.Svm;
using Sonant.Vectors;
using static Sonant.IO.BinaryFields;

namespace Sonant.Classification;

/// <summary>Everything in a classifier's file.</summary>
/// <param name="Classes">The labels.</param>
/// <param name="Layout">That of the training file.</param>
/// <param name="Projection">From a vector to what is classified.</param>
/// <param name="Ellipsoids">By class, unless there are machines.</param>
/// <param name="Machines">Unless there are ellipsoids.</param>
internal sealed record ClassifierContents(
    string[] Classes, VectorFileLayout Layout, FeatureProjection Projection, Ellipsoids? Ellipsoids, SvmClassifier? Machines);

/// <summary>Which sections make a classifier (docs/model-file.md).</summary>
internal static class ClassifierFile
{
    public static void Write(Stream stream, ClassifierContents classifier) => SectionFile.Classifier.Write(
        stream,
        [
            ("classes", writer => writer.WriteList(classifier.Classes, writer.Write)),
            ("features", writer => WriteLayout(writer, classifier.Layout)),
            ("projection", writer => writer.WriteArray<float>(classifier.Projection.Weights.Values)),
            classifier.Machines is { } machines
                ? ("svm", writer => WriteMachines(writer, machines))
                : ("ellipsoids", writer => EllipsoidSection.Write(writer, classifier.Ellipsoids!)),
        ]);

    public static ClassifierContents Read(Stream stream, string source) => SectionFile.Classifier.Read(stream, source, sections =>
    {
        BinaryReader names = sections.Take("classes");
        (string[] classes, VectorFileLayout layout) = (names.ReadList(names.ReadString), ReadLayout(sections.Take("features")));
        Require(classes.Length > 0, "it has no classes");
        FeatureProjection projection = FrontEndSection.ReadProjection(sections.Take("projection"), 0, layout.Dimension, float.MaxValue);
        SvmClassifier? machines = sections.TakeOptional("svm", reader => ReadMachines(reader, classes.Length, projection.OutputDimension));
        Ellipsoids? ellipsoids =
            machines is null ? EllipsoidSection.Read(sections.Take("ellipsoids"), classes.Length, projection.OutputDimension) : null;
        return new ClassifierContents(classes, layout, projection, ellipsoids, machines);
    });

    private static void WriteMachines(BinaryWriter writer, SvmClassifier machines)
    {
        writer.Write((int)machines.Rule);
        SupportVectorSection.Write(writer, machines.Store);
    }

    private static SvmClassifier ReadMachines(BinaryReader reader, int classes, int dimension)
    {
        (var rule, SupportVectorStore store) = ((MulticlassDecisionRule)reader.ReadInt32(), SupportVectorSection.Read(reader, dimension));
        Require(
            Enum.IsDefined(rule) && classes is >= 2 and <= OneVsOnePairs.MaxClasses
            && store.Machines.Length == SvmClassifier.MachineCountFor(classes, rule),
            "the machines do not match the classes");
        return new SvmClassifier(store, classes, rule);
    }

    private static void WriteLayout(BinaryWriter writer, VectorFileLayout layout)
    {
        writer.Write(layout.Dimension);
        writer.Write(layout.FirstIndex);
        writer.Write(layout.LabelColumn);
        writer.WriteList(layout.Names, writer.Write);
    }

    private static VectorFileLayout ReadLayout(BinaryReader reader)
    {
        var layout = new VectorFileLayout(reader.ReadInt32())
        {
            FirstIndex = reader.ReadInt32(),
            LabelColumn = reader.ReadInt32(),
            Names = reader.ReadList(reader.ReadString),
        };
        Require(
            layout is { Dimension: >= 1 and <= VectorSet.MostFeatures, FirstIndex: 0 or 1, LabelColumn: >= 0 }
            && (layout.Names.Length == 0 || layout.Names.Length == layout.Dimension),
            "the features are out of range");
        return layout;
    }
}
