using System.Globalization;
using Sonant.Classification;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.LargeMargin;
using Sonant.Numerics;
using Sonant.Svm;
using Sonant.Vectors;
using static System.FormattableString;

namespace Sonant;

/// <summary>Checks the labels of training vectors, scales or whitens the vectors, and trains the chosen kind of model.</summary>
internal sealed class ClassifierTrainer(VectorSet vectors, ClassifierOptions options, List<Problem> warnings, Workers workers)
{
    private const int MaxEllipsoidClasses = 1000;

    // The number of principal components that are kept by default when there are too many features for an ellipsoid.
    private const int DefaultReducedDimension = 60;

    // The solver keeps several copies of every coefficient of the ellipsoids; this many take about 2 GB.
    private const long MaxCoefficients = 25_000_000;

    // Up to this many different labels are accepted even if they look like measurements or names.
    private const int MaxUnquestionedLabels = 10;

    private const int LabelsShownInMessage = 4;

    private bool IsSvm => options.Method == ClassifierMethod.Svm;

    public ClassifierContents Train()
    {
        string[] classes = FindClasses();
        FeatureProjection projection = EstimateProjection(classes.Length)
            ?? throw new InputException(vectors.Source, "all the vectors are the same", "check how they were made");
        Matrix projected = projection.Apply(vectors.Rows);

        Dictionary<string, int> classIndices = classes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int[] labels = [.. vectors.Labels!.Select(label => classIndices[label])];
        IClassifierModel model = IsSvm
            ? TrainSvms(projected, labels, classes.Length)
            : TrainEllipsoids(projected, labels, classes.Length);
        return new ClassifierContents(classes, vectors.Layout, projection, model);
    }

    private static bool IsFractionalNumber(string label) =>
        double.TryParse(label, CultureInfo.InvariantCulture, out double value) && !double.IsInteger(value);

    // Returns the different labels in ordinal order, after checking that they are plausible classes.
    private string[] FindClasses()
    {
        string[] classes = [.. (vectors.Labels ?? []).Distinct().Order(StringComparer.Ordinal)];
        int maxClasses = IsSvm ? OneVsOnePairs.MaxClasses : MaxEllipsoidClasses;

        // Labels that are fractions, or nearly all different, mean that a column of features or names was taken for the labels.
        bool lookLikeFeatures = classes.Count(IsFractionalNumber) > MaxUnquestionedLabels;
        bool lookLikeNames = classes.Length > Math.Max(MaxUnquestionedLabels, vectors.Count / 2);
        if (classes.Length < 2 || classes.Length > maxClasses || lookLikeFeatures || lookLikeNames)
        {
            string ellipsis = classes.Length > LabelsShownInMessage ? " ..." : "";
            string examples = string.Join(' ', classes.Take(LabelsShownInMessage)) + ellipsis;
            throw new InputException(
                vectors.Source,
                Invariant($"its {vectors.Count} vectors have {classes.Length} different labels ({examples})"),
                Invariant($"give 2 to {maxClasses} classes of several vectors; in CSV, name their column with --label-column"));
        }

        return classes;
    }

    // Returns the scaling or whitening of the vectors, or null if they do not vary.
    private FeatureProjection? EstimateProjection(int classCount)
    {
        if (vectors.Dimension > PcaWhitening.MaxFeatures)
        {
            throw new InputException(
                vectors.Source,
                Invariant($"there are {vectors.Dimension} features"),
                Invariant($"keep at most {PcaWhitening.MaxFeatures}"));
        }

        if (IsSvm && options.PrincipalComponents is null)
        {
            return Standardization.Estimate(vectors.Rows).ToProjection(options.Standardize);
        }

        int dimension = ChoosePcaDimension(classCount);
        workers.Progress.BeginStage("Finding principal components", 1);
        return PcaWhitening.Estimate(vectors.Rows, dimension, workers);
    }

    private int ChoosePcaDimension(int classCount)
    {
        int defaultDimension = vectors.Dimension > Ellipsoids.MaxDimension ? DefaultReducedDimension : vectors.Dimension;
        int dimension = Math.Min(vectors.Dimension, options.PrincipalComponents ?? defaultDimension);
        long ellipsoidCoefficients = (long)classCount * options.Margin.Components * ScatterAccumulator.PackedLength(dimension);
        if (!IsSvm && ellipsoidCoefficients > MaxCoefficients)
        {
            throw new InputException(
                vectors.Source,
                Invariant($"the classifier would have over {MaxCoefficients} coefficients"),
                "lower --pca or --components");
        }

        if (options.PrincipalComponents is null && dimension < vectors.Dimension)
        {
            string cause = Invariant($"its {vectors.Dimension} features are reduced to {dimension} principal components");
            warnings.Add(Problem.Warning(vectors.Source, cause, "choose the number with --pca"));
        }

        return dimension;
    }

    private EllipsoidClassifierModel TrainEllipsoids(Matrix projected, int[] labels, int classCount)
    {
        MarginSettings settings = options.Margin.ToSettings(options.Seed);
        Ellipsoids ellipsoids = EllipsoidClassifier.Train(projected, labels, classCount, settings, warnings, workers);
        return new EllipsoidClassifierModel(ellipsoids);
    }

    private SvmClassifierModel TrainSvms(Matrix projected, int[] labels, int classCount)
    {
        SvmSettings settings = options.Svm.ToSettings(defaultGrid: SvmGrid.Shared, options.Seed);
        var classifier = SvmClassifier.Train(projected, labels, classCount, options.DecisionRule, settings, workers);
        classifier.Store.CheckTrained(vectors.Source, warnings);
        return new SvmClassifierModel(classifier);
    }
}
