using System.CommandLine;
using System.Diagnostics;
using Sonant.Annotations;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.IO;
using Sonant.Vectors;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant classify</c>: trains a <see cref="Classifier"/> of plain vectors, or labels vectors with one.</summary>
internal sealed class ClassifyCommand : SonantCommand
{
    private readonly Argument<string> vectorFile = new("VECTORS")
    {
        Description = "A file of vectors, in LIBSVM's format or CSV.",
    };

    private readonly MarginOptionSet marginOptions = new();
    private readonly SvmOptionSet svmOptions = new(defaultGrid: "shared");

    private readonly PathOption output = PathOption.MainOutput(
        "FILE", "The classifier to write; or with --model, a file for the labels instead of standard output.");

    private readonly PathOption model = PathOption.Input(
        "--model", "MODEL", "Label the vectors with this classifier, instead of training one on them.");

    private readonly Option<string> labelColumn = OptionFactory.Text(
        "--label-column",
        "COLUMN",
        "In CSV, the labels' column: its name, its number from 1, or 'last'. By default it is detected.");

    private readonly Option<bool> probabilities = OptionFactory.Flag(
        "--probabilities", "With an SVM classifier in --model, write a table of each label and the probability of each class.");

    private readonly ChoiceOption<ClassifierMethod> method = new(
        "--method", "Large-margin Gaussian mixtures (the default), or support vector machines (SVMs).");

    private readonly Option<int?> principalComponents = OptionFactory.Number<int>(
        "--pca", "Keep this many principal components.", 1, 200);

    private readonly ChoiceOption<MulticlassRule> multiclass = new(
        "--multiclass", "How two-class SVMs are combined to choose among more classes; voting by default.");

    private readonly Option<bool> noStandardize = OptionFactory.Flag(
        "--no-standardize", "Give the SVMs the features in their own units, not scaled to unit variance.");

    public ClassifyCommand()
        : base("classify", "Train a classifier of vectors, or label vectors with one.") =>
        Declare(
            [vectorFile],
            OptionGroup.Everyday(output, model, labelColumn, probabilities),
            new("Training", [method, principalComponents]),
            new("Training with --method ellipsoids", marginOptions.Options),
            new("Training with --method svm", SvmMethodOptions));

    private IEnumerable<Option> SvmMethodOptions => [multiclass, noStandardize, .. svmOptions.Options];

    private IEnumerable<Option> TrainingOptions => [method, principalComponents, .. marginOptions.Options, .. SvmMethodOptions];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string? path = parsed.GetValue(output);
        OutputGuard.CheckFile(parsed, output);
        if (parsed.GetValue(model) is { } classifierPath)
        {
            parsed.Refuse(TrainingOptions, "is for training, and does not go with --model");
            Label(Classifier.Load(classifierPath), path, parsed, terminal);
        }
        else if (path is not null)
        {
            Train(path, parsed, terminal);
        }
        else
        {
            throw new UsageException("Give -o to train a classifier, or --model to use one.");
        }
    }

    // The lines of a TSV table: a header of the classes, and then each vector's label and its probability of each class.
    private static IEnumerable<string> ProbabilityTable(
        IEnumerable<string> classes, IEnumerable<string> labels, IEnumerable<float[]> probabilityRows)
    {
        static string Line(string label, IEnumerable<string> cells) =>
            string.Join('\t', cells.Prepend(label).Select(cell => GuardFormula(cell.Replace('\t', ' '))));

        yield return Line("label", classes);
        foreach ((string label, float[] row) in labels.Zip(probabilityRows))
        {
            yield return Line(label, row.Select(probability => Invariant($"{probability:G5}")));
        }
    }

    // Keeps a spreadsheet from running a label as a formula. Labels such as -1 are numbers, and stay as they are.
    private static string GuardFormula(string label) =>
        label.TrimStart() is ['=' or '+' or '-' or '@', ..] && !VectorParsing.TryParseNumber(label, out _)
            ? DelimitedTable.EscapeCell(label)
            : label;

    // A label as a line of a file. In CSV, a label with a separator in it is quoted, or its second part could be a formula.
    private static string AsCell(string label, string path)
    {
        string cell = GuardFormula(label);
        bool isQuoted = cell != label && cell.StartsWith('"');
        bool isCsv = path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase);
        return isCsv && !isQuoted && cell.AsSpan().ContainsAny(",;\t\"") ? AnnotationFields.DoubleQuote(cell) : cell;
    }

    private void Train(string path, ParseResult parsed, Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        CheckTrainingOptionsApply(parsed);
        var options = new ClassifierOptions
        {
            Method = parsed.GetValue(method) ?? ClassifierMethod.Ellipsoids,
            PrincipalComponents = parsed.GetValue(principalComponents),
            Margin = marginOptions.Read(parsed),
            Svm = svmOptions.Read(parsed),
            Multiclass = parsed.GetValue(multiclass) ?? MulticlassRule.Voting,
            Standardize = !parsed.GetValue(noStandardize),
            Seed = Seed(parsed),
            Threads = Threads(parsed),
        };
        OutputGuard.ReplaceOnly(path, SectionFile.Classifier.HasSignature, "a classifier");
        var vectors = VectorSet.Load(parsed.GetRequiredValue(vectorFile), parsed.GetValue(labelColumn));

        ClassifierResult result = terminal.ShowProgress(
            progress => Classifier.Train(vectors, options, progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        result.Classifier.Save(path);
        string data = $"{MessageText.Count(vectors.Count, "vector")} of {MessageText.Count(vectors.Dimension, "feature")}";
        string duration = MessageText.Duration(clock.Elapsed.TotalSeconds);
        terminal.Note(Invariant($"Wrote {path}: {result.Classifier.Classes.Count} classes from {data}, in {duration}."));
    }

    private void CheckTrainingOptionsApply(ParseResult parsed)
    {
        parsed.Refuse([probabilities], "goes only with --model");
        if (parsed.GetValue(method) == ClassifierMethod.Svm)
        {
            parsed.Refuse(marginOptions.Options, "does not go with --method svm");
        }
        else
        {
            parsed.Refuse(SvmMethodOptions, "goes only with --method svm");
        }

        if (parsed.Has(principalComponents))
        {
            parsed.Refuse([noStandardize], "does not go with --pca, which whitens");
        }
    }

    private void Label(Classifier classifier, string? path, ParseResult parsed, Terminal terminal)
    {
        if (classifier.Method != ClassifierMethod.Svm)
        {
            parsed.Refuse([probabilities], "goes only with an svm");
        }

        string source = parsed.GetRequiredValue(vectorFile);
        VectorSet vectors = classifier.LoadVectors(source, parsed.GetValue(labelColumn));
        terminal.Report(vectors.Problems);
        var result = LabelledVectors.Predict(classifier, vectors, source, Threads(parsed));
        IEnumerable<string> lines = parsed.GetValue(probabilities)
            ? ProbabilityTable(classifier.Classes, result.Labels, classifier.PredictProbabilities(vectors, Threads(parsed)))
            : result.Labels.Select(label => path is null ? label : AsCell(label, path));
        if (path is null)
        {
            foreach (string line in lines)
            {
                terminal.Output.WriteLine(line);
            }
        }
        else
        {
            Classifier.SaveLabels(path, lines);
        }

        terminal.Report(result.Warnings);
        if (result.ErrorCount is { } errorCount)
        {
            // The error rate goes to standard output only when the labels do not.
            Action<string> print = path is null ? terminal.Note : terminal.Output.WriteLine;
            print(Invariant($"Error rate {result.ErrorRate:0.00}% ({errorCount} of {result.Labels.Count})"));
        }
    }
}
