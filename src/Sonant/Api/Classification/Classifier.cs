using System.Numerics.Tensors;
using Sonant.Classification;
using Sonant.Execution;
using Sonant.IO;
using Sonant.LargeMargin;
using Sonant.Numerics;
using Sonant.Vectors;
using static System.FormattableString;

namespace Sonant;

/// <summary>
/// Labels vectors of any kind, such as the formants of vowels, with large-margin Gaussian mixtures or support vector machines
/// (SVMs). A classifier is immutable, and safe to share between threads.
/// </summary>
public sealed class Classifier
{
    // Projected values are clamped to this magnitude, so that the square of an outlier stays finite.
    private const float MaxProjectedMagnitude = 2 * VectorSet.MaxMagnitude;

    private readonly ClassifierContents contents;

    private Classifier(ClassifierContents contents) => this.contents = contents;

    /// <summary>The labels that the classifier chooses among.</summary>
    public IReadOnlyList<string> Classes => [.. contents.Classes];

    /// <summary>The number of features in a vector.</summary>
    public int Dimension => contents.Layout.Dimension;

    /// <summary>The method that the classifier was trained with.</summary>
    public ClassifierMethod Method => contents.Model is SvmClassifierModel ? ClassifierMethod.Svm : ClassifierMethod.Ellipsoids;

    /// <summary>Trains a classifier on labelled vectors.</summary>
    /// <param name="vectors">
    /// The training vectors. Consecutive vectors with the same label count as one segment in cross-validation.
    /// </param>
    /// <param name="options">The method and its settings, or null for the defaults.</param>
    /// <param name="progress">Receives reports of how far the training has got.</param>
    /// <param name="cancellation">Stops the training.</param>
    /// <exception cref="InputException">
    /// The vectors have no labels, too few or too many classes, or too many features.
    /// </exception>
    /// <exception cref="ArgumentException">An option is out of range, or conflicts with another.</exception>
    public static ClassifierResult Train(
        VectorSet vectors,
        ClassifierOptions? options = null,
        IProgress<ProgressReport>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(vectors);
        options ??= new ClassifierOptions();
        options.Margin.Check();
        ArgumentChecks.InRange(options.PrincipalComponents ?? 1, 1, Ellipsoids.MaxDimension);
        options.Svm.Check();

        List<Problem> warnings = [.. vectors.Problems];
        var trainer = new ClassifierTrainer(vectors, options, warnings, new Workers(options.Threads, progress, cancellation));
        return new ClassifierResult(new Classifier(trainer.Train()), warnings);
    }

    /// <summary>Reads a classifier from a file that <see cref="Save"/> or <c>sonant classify</c> wrote.</summary>
    /// <exception cref="InputException">The file is missing, cut short, altered, too new, or not a classifier.</exception>
    public static Classifier Load(string path)
    {
        using Stream stream = InputFile.Open(path);
        return LoadStream(stream, path);
    }

    /// <summary>Reads a classifier from a stream, such as an upload or an embedded resource.</summary>
    /// <param name="stream">
    /// The bytes of a classifier's file, from the stream's position to its end. The stream need not be seekable, and is left
    /// open.
    /// </param>
    /// <param name="name">The classifier's name in error messages.</param>
    /// <exception cref="InputException">The bytes are cut short, altered, too new, or not a classifier.</exception>
    public static Classifier LoadStream(Stream stream, string name) =>
        new(ClassifierFile.Read(InputFile.AsWholeFile(stream), name));

    /// <summary>Writes the classifier to a file. An existing file is replaced whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => AtomicFile.Write(path, SaveStream);

    /// <summary>Writes the bytes of the classifier's file to a stream, which need not be seekable and is left open.</summary>
    public void SaveStream(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ClassifierFile.Write(stream, contents);
    }

    /// <summary>
    /// Reads vectors to be labelled, in the formats of <see cref="VectorSet.Load"/>. They must have the features of the training
    /// file, and need not have labels.
    /// </summary>
    /// <param name="path">A CSV or LIBSVM file.</param>
    /// <param name="labelColumn">
    /// The CSV column that holds the labels, as a name, a number counted from 1, or <c>last</c>; null to detect it.
    /// </param>
    /// <exception cref="InputException">The file is missing, malformed or too large, or has other features.</exception>
    public VectorSet LoadVectors(string path, string? labelColumn = null) => VectorSet.Read(path, labelColumn, contents.Layout);

    /// <summary>Returns the label of one vector. Labelling a whole <see cref="VectorSet"/> in one call is far faster.</summary>
    /// <exception cref="ArgumentException">
    /// The vector's length is not <see cref="Dimension"/>, or it has a value that is not finite.
    /// </exception>
    public string Predict(ReadOnlySpan<float> vector) => Predict(new VectorSet(vector, vector.Length), threads: 1)[0];

    /// <summary>Returns the label of each vector, in order.</summary>
    /// <param name="vectors">The vectors to label.</param>
    /// <param name="threads">The number of threads, or 0 for all cores.</param>
    /// <exception cref="ArgumentException">The vectors' length is not <see cref="Dimension"/>.</exception>
    public IReadOnlyList<string> Predict(VectorSet vectors, int threads = 0)
    {
        int[] classIndices = contents.Model.Predict(Project(vectors), new Workers(threads));
        return Array.ConvertAll(classIndices, classIndex => contents.Classes[classIndex]);
    }

    /// <summary>
    /// Returns each vector's class probabilities, in the order of <see cref="Classes"/>. The likeliest class need not be the one
    /// that <see cref="MulticlassRule.Voting"/> or <see cref="MulticlassRule.Dag"/> chooses.
    /// </summary>
    /// <param name="vectors">The vectors to classify.</param>
    /// <param name="threads">The number of threads, or 0 for all cores.</param>
    /// <exception cref="ArgumentException">The vectors' length is not <see cref="Dimension"/>.</exception>
    /// <exception cref="InvalidOperationException">
    /// The <see cref="Method"/> is not <see cref="ClassifierMethod.Svm"/>.
    /// </exception>
    public IReadOnlyList<float[]> PredictProbabilities(VectorSet vectors, int threads = 0)
    {
        Matrix probabilities = contents.Model.PredictProbabilities(Project(vectors), new Workers(threads));
        return [.. Enumerable.Range(0, probabilities.RowCount).Select(row => probabilities[row].ToArray())];
    }

    /// <summary>
    /// Returns facts about the classifier for people to read, as names and values. A later release may add names.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, string>> Describe() =>
    [
        new("classes", string.Join(' ', contents.Classes)),
        new("features", Invariant($"{Dimension}, mapped to {contents.Projection.OutputDimension} dimensions")),
        .. contents.Model.Describe(),
    ];

    /// <summary>Writes labels to a file, one on each line. An existing file is replaced whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    internal static void SaveLabels(string path, IEnumerable<string> labels) => AtomicFile.WriteText(path, writer =>
    {
        foreach (string label in labels)
        {
            writer.WriteLine(label);
        }
    });

    private Matrix Project(VectorSet vectors)
    {
        ArgumentNullException.ThrowIfNull(vectors);
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Dimension, Dimension);
        Matrix projected = contents.Projection.Apply(vectors.Rows);
        TensorPrimitives.Clamp(projected.Values, -MaxProjectedMagnitude, MaxProjectedMagnitude, projected.Values);
        return projected;
    }
}
