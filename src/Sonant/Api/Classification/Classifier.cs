using System.Numerics.Tensors;
using Sonant.Classification;
using Sonant.Execution;
using Sonant.IO;
using Sonant.LargeMargin;
using Sonant.Numerics;
using Sonant.Svm;
using Sonant.Vectors;
using static System.FormattableString;

namespace Sonant;

/// <summary>
/// Labels vectors of any kind, by large-margin Gaussian mixtures or by support vector machines. Immutable, and safe to share
/// between threads.
/// </summary>
public sealed class Classifier
{
    private Classifier(ClassifierContents contents) => Contents = contents;

    /// <summary>The labels that it gives.</summary>
    public IReadOnlyList<string> Classes => [.. Contents.Classes];

    /// <summary>The features in a vector.</summary>
    public int Dimension => Contents.Layout.Dimension;

    /// <summary>The kind of classifier.</summary>
    public ClassifierMethod Method => Contents.Machines is null ? ClassifierMethod.Ellipsoids : ClassifierMethod.Svm;

    internal ClassifierContents Contents { get; }

    /// <summary>Trains on labelled vectors. Neighbours with the same label count as one segment in cross-validation.</summary>
    /// <exception cref="InputException">The vectors have no labels, too few or too many classes, or too many
    /// features.</exception>
    /// <exception cref="ArgumentException">An option is out of range, or does not go with another.</exception>
    public static ClassifierResult Train(
        VectorSet vectors,
        ClassifierOptions? options = null,
        IProgress<ProgressReport>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(vectors);
        (options ??= new ClassifierOptions()).Margin.Check();
        ArgumentChecks.InRange(options.PrincipalComponents ?? 1, 1, Ellipsoids.MaxDimension);
        options.Svm.Check();
        List<Problem> warnings = [.. vectors.Problems];
        var training = new ClassifierTrainer(vectors, options, warnings, new Workers(options.Threads, progress, cancellation));
        return new ClassifierResult(new Classifier(training.Run()), warnings);
    }

    /// <summary>Reads a classifier's file.</summary>
    /// <exception cref="InputException">The file is missing, cut, altered, too new, or not a classifier.</exception>
    public static Classifier Load(string path)
    {
        using Stream stream = InputFile.Open(path);
        return new Classifier(ClassifierFile.Read(stream, path));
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
        (Matrix rows, var workers) = (Project(vectors), new Workers(threads));
        int[] best =
            Contents.Machines?.Predict(rows, workers) ?? EllipsoidClassifier.Predict(Contents.Ellipsoids!, rows, workers);
        return Array.ConvertAll(best, @class => Contents.Classes[@class]);
    }

    /// <summary>
    /// For each vector, the probability of each of the <see cref="Classes"/>. The likeliest need not be the one that voting or
    /// the DAG chooses.
    /// </summary>
    /// <exception cref="ArgumentException">The vectors have another length.</exception>
    /// <exception cref="InvalidOperationException">The <see cref="Method"/> is not support vector machines.</exception>
    public IReadOnlyList<float[]> PredictProbabilities(VectorSet vectors, int threads = 0)
    {
        SvmClassifier machines = Contents.Machines ?? throw new InvalidOperationException("Ellipsoids give no probabilities.");
        Matrix probabilities = machines.Probabilities(Project(vectors), new Workers(threads));
        return [.. Enumerable.Range(0, probabilities.RowCount).Select(row => probabilities[row].ToArray())];
    }

    /// <summary>Writes labels to a file, one on each line. An existing file is replaced whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    internal static void SaveLabels(string path, IEnumerable<string> labels) =>
        AtomicFile.WriteText(path, writer => labels.ToList().ForEach(writer.WriteLine));

    /// <summary>
    /// Facts about the classifier, for people, as names and values. The names may grow from release to release.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, string>> Describe() =>
    [
        new("classes", string.Join(' ', Contents.Classes)),
        new("features", Invariant($"{Dimension}, mapped to {Contents.Projection.OutputDimension} dimensions")),
        .. Contents.Machines is { } machines
            ? [new("multiclass", MessageText.KebabCase(machines.Rule)), .. SupportVectorSection.Describe(machines.Store)]
            : (KeyValuePair<string, string>[])[new("ellipsoids", EllipsoidSection.DescribeCount(Contents.Ellipsoids!, "class"))],
    ];

    // The limit keeps the square of a wild value finite.
    private Matrix Project(VectorSet vectors)
    {
        ArgumentNullException.ThrowIfNull(vectors);
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Dimension, Dimension);
        Matrix rows = Contents.Projection.Apply(vectors.Rows);
        TensorPrimitives.Clamp(rows.Values, -2 * VectorSet.MaxMagnitude, 2 * VectorSet.MaxMagnitude, rows.Values);
        return rows;
    }
}
