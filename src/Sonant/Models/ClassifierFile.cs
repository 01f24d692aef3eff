using Sonant.Features;
using Sonant.IO;
using Sonant.Margin;
using Sonant.Numerics;
using Sonant.Vectors;
using static Sonant.IO.BinaryFields;

namespace Sonant.Models;

/// <summary>Everything in a classifier's file.</summary>
/// <param name="Classes">The labels.</param>
/// <param name="Layout">That of the training file.</param>
/// <param name="Projection">From a vector to what the ellipsoids score.</param>
/// <param name="Ellipsoids">By class.</param>
internal sealed record ClassifierContents(string[] Classes, FeatureLayout Layout, Projection Projection, Ellipsoids Ellipsoids);

/// <summary>Which sections make a classifier (docs/model-file.md).</summary>
internal static class ClassifierFile
{
    public static void Write(Stream stream, ClassifierContents classifier) => SectionFile.Classifier.Write(
        stream,
        [
            ("classes", writer => writer.WriteList(classifier.Classes, writer.Write)),
            ("features", writer => WriteLayout(writer, classifier.Layout)),
            ("projection", writer => writer.WriteArray<float>(classifier.Projection.Weights.Values)),
            ("ellipsoids", writer => EllipsoidSection.Write(writer, classifier.Ellipsoids)),
        ]);

    public static ClassifierContents Read(Stream stream, string source) => SectionFile.Classifier.Read(stream, source, sections =>
    {
        BinaryReader names = sections.Take("classes");
        (string[] classes, FeatureLayout layout) = (names.ReadList(names.ReadString), ReadLayout(sections.Take("features")));
        (float[] weights, int columns) = (sections.Take("projection").ReadArray<float>(), layout.Dimension + 1);
        Require(classes.Length > 0, "it has no classes");
        Require(
            weights.Length > 0 && weights.Length % columns == 0 && weights.All(float.IsFinite), "the projection is out of range");
        var projection = new Projection(0, new Matrix(weights.Length / columns, columns, weights));
        Ellipsoids ellipsoids = EllipsoidSection.Read(sections.Take("ellipsoids"), classes.Length, projection.Dimension);
        return new ClassifierContents(classes, layout, projection, ellipsoids);
    });

    private static void WriteLayout(BinaryWriter writer, FeatureLayout layout)
    {
        writer.Write(layout.Dimension);
        writer.Write(layout.FirstIndex);
        writer.Write(layout.LabelColumn);
        writer.WriteList(layout.Names, writer.Write);
    }

    private static FeatureLayout ReadLayout(BinaryReader reader)
    {
        var layout = new FeatureLayout(reader.ReadInt32())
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
