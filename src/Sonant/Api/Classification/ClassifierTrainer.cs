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

/// <summary>Checks that labelled vectors can be learned, prepares them, and trains the chosen kind of classifier.</summary>
internal sealed class ClassifierTrainer(VectorSet vectors, ClassifierOptions options, List<Problem> warnings, Workers workers)
{
    private const int MostEllipsoidClasses = 1000, UsualComponents = 60;

    // The solver keeps several copies of every coefficient; this many take about 2 GB.
    private const long MostCoefficients = 25_000_000;

    private bool IsSvm => options.Method == ClassifierMethod.Svm;

    public ClassifierContents Run()
    {
        string[] classes = FindClasses(IsSvm ? OneVsOnePairs.MaxClasses : MostEllipsoidClasses);
        FeatureProjection projection = FindProjection(classes.Length)
            ?? throw new InputException(vectors.Source, "all the vectors are the same", "check how they were made");
        Dictionary<string, int> numbers = classes.Index().ToDictionary(each => each.Item, each => each.Index);
        (Matrix rows, int[] labels) = (projection.Apply(vectors.Rows), [.. vectors.Labels!.Select(label => numbers[label])]);
        MarginSettings margin = options.Margin.ToSettings(options.Seed);
        return new ClassifierContents(
            classes,
            vectors.Layout,
            projection,
            IsSvm ? null : EllipsoidClassifier.Train(rows, labels, classes.Length, margin, warnings, workers),
            IsSvm ? TrainMachines(rows, labels, classes.Length) : null);
    }

    private SvmClassifier TrainMachines(Matrix rows, int[] labels, int classes)
    {
        SvmSettings settings = options.Svm.ToSettings(SvmGrid.Shared, options.Seed);
        var trained = SvmClassifier.Train(rows, labels, classes, (MulticlassDecisionRule)options.Multiclass, settings, workers);
        trained.Store.CheckTrained(vectors.Source, warnings);
        return trained;
    }

    private FeatureProjection? FindProjection(int classes)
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

        int kept = ComponentsToKeep(classes);
        workers.Progress.BeginStage("Finding principal components", 1);
        return PcaWhitening.Estimate(vectors.Rows, kept, workers);
    }

    // Labels that are fractions, or nearly all different, are a feature or a name in the wrong column.
    private string[] FindClasses(int most)
    {
        string[] classes = [.. (vectors.Labels ?? []).Distinct().Order(StringComparer.Ordinal)];
        int fractions = classes.Count(
            label => double.TryParse(label, CultureInfo.InvariantCulture, out double value) && !double.IsInteger(value));
        string examples = string.Join(' ', classes.Take(4)) + (classes.Length > 4 ? " ..." : "");
        return classes.Length < 2 || classes.Length > most || fractions > 10 || classes.Length > Math.Max(10, vectors.Count / 2)
            ? throw new InputException(
                vectors.Source,
                Invariant($"its {vectors.Count} vectors have {classes.Length} different labels ({examples})"),
                Invariant($"give 2 to {most} classes of several vectors; in CSV, name their column with --label-column"))
            : classes;
    }

    private int ComponentsToKeep(int classes)
    {
        int usual = vectors.Dimension > Ellipsoids.MaxDimension ? UsualComponents : vectors.Dimension;
        int kept = Math.Min(vectors.Dimension, options.PrincipalComponents ?? usual);
        if (!IsSvm && (long)classes * options.Margin.Components * ScatterAccumulator.PackedLength(kept) > MostCoefficients)
        {
            throw new InputException(
                vectors.Source,
                Invariant($"the classifier would have over {MostCoefficients} coefficients"),
                "lower --pca or --components");
        }

        if (options.PrincipalComponents is null && kept < vectors.Dimension)
        {
            string cause = Invariant($"its {vectors.Dimension} features are reduced to {kept} principal components");
            warnings.Add(Problem.Warning(vectors.Source, cause, "choose the number with --pca"));
        }

        return kept;
    }
}
