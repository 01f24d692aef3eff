using System.Globalization;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Margin;
using Sonant.Models;
using Sonant.Numerics;
using Sonant.Vectors;
using static System.FormattableString;

namespace Sonant;

/// <summary>
/// Labels vectors of any kind, by large-margin Gaussian mixtures (Sha and Saul 2006). Immutable, and safe to share between
/// threads.
/// </summary>
public sealed class Classifier
{
    private const int MostClasses = 1000, UsualComponents = 60;

    // The solver keeps several copies of every coefficient; this many take about 2 GB.
    private const long MostCoefficients = 25_000_000;

    private Classifier(ClassifierContents contents) => Contents = contents;

    /// <summary>The labels that it gives.</summary>
    public IReadOnlyList<string> Classes => [.. Contents.Classes];

    /// <summary>The features in a vector.</summary>
    public int Dimension => Contents.Layout.Dimension;

    internal ClassifierContents Contents { get; }

    /// <summary>Trains on labelled vectors. Of 500 or more, a tenth is held out to choose the best pass.</summary>
    /// <exception cref="InputException">The vectors have no labels, too few or too many classes, or too many
    /// features.</exception>
    /// <exception cref="ArgumentOutOfRangeException">An option is outside its documented range.</exception>
    public static ClassifierResult Train(
        VectorSet vectors,
        ClassifierOptions? options = null,
        IProgress<ProgressReport>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(vectors);
        (options ??= new ClassifierOptions()).Margin.Check();
        Checks.Within(options.PrincipalComponents ?? 1, 1, Ellipsoids.MostDimensions);
        (var workers, List<Problem> warnings) = (new Workers(options.Threads, progress, cancellation), [.. vectors.Problems]);
        string[] classes = ClassesOf(vectors);
        int kept = ComponentsToKeep(vectors, options, classes.Length, warnings);
        workers.Meter.Begin("Finding principal components", 1);
        Projection projection = Whitening.Estimate(vectors.Rows, kept, workers)
            ?? throw new InputException(vectors.Source, "all the vectors are the same", "check how they were made");
        Dictionary<string, int> numbers = classes.Index().ToDictionary(each => each.Item, each => each.Index);
        Ellipsoids ellipsoids = EllipsoidClassifier.Train(
            projection.Apply(vectors.Rows),
            [.. vectors.Labels!.Select(label => numbers[label])],
            classes.Length,
            options.Margin.ToSettings(options.Seed),
            warnings,
            workers);
        return new ClassifierResult(
            new Classifier(new ClassifierContents(classes, vectors.Layout, projection, ellipsoids)), warnings);
    }

    /// <summary>Reads a classifier's file.</summary>
    /// <exception cref="InputException">The file is missing, cut, altered, too new, or not a classifier.</exception>
    public static Classifier Load(string path)
    {
        using Stream stream = InputFile.Open(path);
        return new Classifier(ClassifierFile.Read(stream, path));
    }

    /// <summary>True when the file begins as a classifier does.</summary>
    /// <exception cref="InputException">The file cannot be opened.</exception>
    public static bool IsClassifierFile(string path)
    {
        using Stream stream = InputFile.Open(path);
        return SectionFile.Classifier.Starts(stream);
    }

    /// <summary>Writes the classifier. An existing file is replaced whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => AtomicFile.Write(path, stream => ClassifierFile.Write(stream, Contents));

    /// <summary>As <see cref="VectorSet.Load"/>, for vectors that are laid out as in training and need not have labels.</summary>
    /// <exception cref="InputException">The file is missing, malformed, too large, or has other features.</exception>
    public VectorSet LoadVectors(string path, string? labelColumn = null) => VectorSet.Read(path, labelColumn, Contents.Layout);

    /// <summary>The label of one vector. Many at once are far quicker.</summary>
    /// <exception cref="ArgumentException">The vector has another length, or a value that is not finite.</exception>
    public string Predict(ReadOnlySpan<float> vector) => Predict(new VectorSet(vector, vector.Length), 1)[0];

    /// <summary>The label of each vector, found on this many threads, or with 0 on all cores.</summary>
    /// <exception cref="ArgumentException">The vectors have another length.</exception>
    public IReadOnlyList<string> Predict(VectorSet vectors, int threads = 0)
    {
        ArgumentNullException.ThrowIfNull(vectors);
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Dimension, Dimension);
        int[] best = EllipsoidClassifier.Predict(
            Contents.Ellipsoids, Contents.Projection.Apply(vectors.Rows), new Workers(threads));
        return Array.ConvertAll(best, @class => Contents.Classes[@class]);
    }

    /// <summary>Writes labels to a file, one on each line. An existing file is replaced whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void SaveLabels(string path, IEnumerable<string> labels) =>
        AtomicFile.WriteText(path, writer => labels.ToList().ForEach(writer.WriteLine));

    /// <summary>
    /// Facts about the classifier, for people, as names and values. The names may grow from release to release.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, string>> Describe() =>
    [
        new("classes", string.Join(' ', Contents.Classes)),
        new("features", Invariant($"{Dimension}, as {Contents.Projection.Dimension} principal components")),
        new("ellipsoids", Invariant($"{Contents.Ellipsoids.Count}, {Contents.Ellipsoids.LargestMixture} for each class")),
    ];

    // Labels that are fractions, or nearly all different, are a feature or a name in the wrong column.
    private static string[] ClassesOf(VectorSet vectors)
    {
        string[] classes = [.. (vectors.Labels ?? []).Distinct().Order(StringComparer.Ordinal)];
        int fractions = classes.Count(
            label => double.TryParse(label, CultureInfo.InvariantCulture, out double value) && !double.IsInteger(value));
        string examples = string.Join(' ', classes.Take(4)) + (classes.Length > 4 ? " ..." : "");
        return classes.Length is < 2 or > MostClasses || fractions > 10 || classes.Length > Math.Max(10, vectors.Count / 2)
            ? throw new InputException(
                vectors.Source,
                Invariant($"its {vectors.Count} vectors have {classes.Length} different labels ({examples})"),
                Invariant($"give 2 to {MostClasses} classes of several vectors; in CSV, name their column with --label-column"))
            : classes;
    }

    private static int ComponentsToKeep(VectorSet vectors, ClassifierOptions options, int classes, List<Problem> warnings)
    {
        int usual = vectors.Dimension > Ellipsoids.MostDimensions ? UsualComponents : vectors.Dimension;
        int kept = Math.Min(vectors.Dimension, options.PrincipalComponents ?? usual);
        if (vectors.Dimension > Whitening.MostFeatures)
        {
            throw new InputException(
                vectors.Source,
                Invariant($"there are {vectors.Dimension} features"),
                Invariant($"keep at most {Whitening.MostFeatures}"));
        }

        if ((long)classes * options.Margin.Components * Scatter.LengthFor(kept) > MostCoefficients)
        {
            throw new InputException(
                vectors.Source,
                Invariant($"the classifier would have over {MostCoefficients} coefficients"),
                "lower --pca or --components");
        }

        if (options.PrincipalComponents is null && kept < vectors.Dimension)
        {
            string cause = Invariant($"its {vectors.Dimension} features are reduced to {kept} principal components");
            warnings.Add(new Problem(vectors.Source, cause, "choose the number with --pca") { IsWarning = true });
        }

        return kept;
    }
}
