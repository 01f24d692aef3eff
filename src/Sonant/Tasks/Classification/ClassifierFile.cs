using Sonant.Features;
using Sonant.IO;
using Sonant.Models;
using Sonant.Vectors;
using static Sonant.IO.BinaryFields;

namespace Sonant.Classification;

/// <summary>
/// Writes and reads a classifier's file. It has four sections: the class labels, the layout of the features, the projection, and
/// the model, whose section's name tells the method.
/// </summary>
internal static class ClassifierFile
{
    private const string ClassesSection = "classes";
    private const string LayoutSection = "features";
    private const string ProjectionSection = "projection";

    public static void Write(Stream stream, ClassifierContents classifier) => SectionFile.Classifier.Write(
        stream,
        [
            (ClassesSection, writer => writer.WriteList(classifier.Classes, writer.Write)),
            (LayoutSection, writer => WriteLayout(writer, classifier.Layout)),
            (ProjectionSection, writer => writer.WriteArray<float>(classifier.Projection.Weights.Values)),
            (classifier.Model.SectionName, classifier.Model.Write),
        ]);

    /// <summary>Reads a classifier from a seekable stream. Messages call the file <paramref name="source"/>.</summary>
    public static ClassifierContents Read(Stream stream, string source) =>
        SectionFile.Classifier.Read(stream, source, ReadSections);

    private static ClassifierContents ReadSections(UnreadSections sections)
    {
        BinaryReader classesReader = sections.Take(ClassesSection);
        string[] classes = classesReader.ReadList(classesReader.ReadString);
        VectorFileLayout layout = ReadLayout(sections.Take(LayoutSection));
        Require(classes.Length > 0, "it has no classes");

        FeatureProjection projection = FrontEndSection.ReadProjection(
            sections.Take(ProjectionSection), contextFrames: 0, layout.Dimension, maxWeight: float.MaxValue);
        IClassifierModel model = ReadModel(sections, classes.Length, projection.OutputDimension);
        return new ClassifierContents(classes, layout, projection, model);
    }

    private static IClassifierModel ReadModel(UnreadSections sections, int classCount, int dimension)
    {
        if (sections.Names.Contains(SvmClassifierModel.Section))
        {
            return SvmClassifierModel.Read(sections.Take(SvmClassifierModel.Section), classCount, dimension);
        }

        return EllipsoidClassifierModel.Read(sections.Take(EllipsoidClassifierModel.Section), classCount, dimension);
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
        bool isInRange = layout is { Dimension: >= 1 and <= VectorSet.MostFeatures, FirstIndex: 0 or 1, LabelColumn: >= 0 };
        bool namesAllOrNone = layout.Names.Length == 0 || layout.Names.Length == layout.Dimension;
        Require(isInRange && namesAllOrNone, "the features are out of range");
        return layout;
    }
}
