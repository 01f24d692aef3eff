using System.CommandLine;
using System.Diagnostics;
using Sonant.IO;
using Sonant.Vectors;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

internal sealed class ClassifyCommand : SonantCommand
{
    private readonly Argument<string> file = new("VECTORS") { Description = "A file of vectors, in LIBSVM's format or CSV." };
    private readonly MarginInput margin = new();
    private readonly SvmInput svm = new("shared");

    private readonly ChoiceOption<ClassifierMethod> method = new(
        "--method", "Large-margin Gaussian mixtures, the default, or support vector machines.");

    private readonly ChoiceOption<MulticlassRule> multiclass = new(
        "--multiclass", "How machines of two classes choose among more; voting by default.");

    private readonly Option<bool> raw = OptionChecks.Flag(
        "--no-standardize", "Give the machines the features in their own units, not scaled to unit variance.");

    private readonly Option<bool> probabilities = OptionChecks.Flag(
        "--probabilities", "With an svm in --model, write a table of each label and the probability of each class.");

    private readonly Option<string> model = OptionChecks.Text(
        "--model", "MODEL", "Label the vectors with this classifier, instead of training one on them.");

    private readonly Option<string> output = OptionChecks.Output(
        "FILE", "The classifier to write; or with --model, a file for the labels instead of standard output.");

    private readonly Option<string> labelColumn = OptionChecks.Text(
        "--label-column", "COLUMN",
        "In CSV, the labels' column: its name, its number from 1, or 'last'. By default it is looked for.");

    private readonly Option<int?> principal = OptionChecks.Number<int>("--pca", "Keep this many principal components.", 1, 200);

    public ClassifyCommand()
        : base("classify", "Train a classifier of vectors, or label vectors with one.") =>
        Declare([file], [output, model, labelColumn, probabilities, .. TrainingOptions]);

    private IEnumerable<Option> SvmOptions => [multiclass, raw, .. svm.Options];

    private IEnumerable<Option> TrainingOptions => [method, principal, .. margin.Options, .. SvmOptions];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string? path = parsed.GetValue(output);
        OutputChecks.Ensure(path, parsed, output);
        if (parsed.GetValue(model) is { } classifier)
        {
            OptionChecks.Refuse(parsed, TrainingOptions, "is for training, and does not go with --model");
            Label(Classifier.Load(classifier), path, parsed, terminal);
        }
        else
        {
            Train(path ?? throw new UsageException("Give -o to train a classifier, or --model to use one."), parsed, terminal);
        }
    }

    private static IEnumerable<string> Table(IEnumerable<string> classes, IEnumerable<string> labels, IEnumerable<float[]> rows)
    {
        static string Line(string label, IEnumerable<string> cells) =>
            string.Join('\t', cells.Prepend(label).Select(cell => cell.Replace('\t', ' ')));
        return labels.Zip(rows, (label, row) => Line(label, row.Select(value => Invariant($"{value:G5}"))))
            .Prepend(Line("label", classes));
    }

    private void Train(string path, ParseResult parsed, Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        bool isSvm = parsed.GetValue(method) == ClassifierMethod.Svm;
        OptionChecks.Refuse(parsed, [probabilities], "goes only with --model");
        OptionChecks.Refuse(
            parsed, isSvm ? margin.Options : SvmOptions, $"{(isSvm ? "does not go" : "goes only")} with --method svm");
        OptionChecks.Refuse(parsed, parsed.GetValue(principal) is null ? [] : [raw], "does not go with --pca, which whitens");
        var options = new ClassifierOptions
        {
            Method = parsed.GetValue(method) ?? ClassifierMethod.Ellipsoids,
            PrincipalComponents = parsed.GetValue(principal),
            Margin = margin.Load(parsed),
            Svm = svm.Load(parsed),
            Multiclass = parsed.GetValue(multiclass) ?? MulticlassRule.Voting,
            Standardize = !parsed.GetValue(raw),
            Seed = Seed(parsed),
            Threads = Threads(parsed),
        };
        OutputChecks.KeepUnless(path, SectionFile.Classifier.HasSignature, "a classifier");
        var vectors = VectorSet.Load(parsed.GetRequiredValue(file), parsed.GetValue(labelColumn));
        ClassifierResult result = terminal.ShowProgress(
            progress => Classifier.Train(vectors, options, progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        result.Classifier.Save(path);
        terminal.Note(
            Invariant($"Wrote {path}: {result.Classifier.Classes.Count} classes from {MessageText.Count(vectors.Count, "vector")} ")
            + $"of {MessageText.Count(vectors.Dimension, "feature")}, in {MessageText.Duration(clock.Elapsed.TotalSeconds)}.");
    }

    private void Label(Classifier classifier, string? path, ParseResult parsed, Terminal terminal)
    {
        OptionChecks.Refuse(parsed, classifier.Method == ClassifierMethod.Svm ? [] : [probabilities], "goes only with an svm");
        string source = parsed.GetRequiredValue(file);
        VectorSet vectors = classifier.LoadVectors(source, parsed.GetValue(labelColumn));
        terminal.Report(vectors.Problems);
        IReadOnlyList<string> found = classifier.Predict(vectors, Threads(parsed));
        IEnumerable<string> lines = parsed.GetValue(probabilities)
            ? Table(classifier.Classes, found, classifier.PredictProbabilities(vectors, Threads(parsed)))
            : found;
        if (path is null)
        {
            lines.ToList().ForEach(terminal.Output.WriteLine);
        }
        else
        {
            Classifier.SaveLabels(path, lines);
        }

        if (vectors.Labels is { } given)
        {
            if (given.Except(classifier.Classes).FirstOrDefault() is { } unknown)
            {
                terminal.Report([Problem.Warning(source, $"the classifier has no class '{unknown}'", "check the labels")]);
            }

            int errors = found.Zip(given).Count(pair => pair.First != pair.Second);
            Action<string> print = path is null ? terminal.Note : terminal.Output.WriteLine;
            print(Invariant($"Error rate {100.0 * errors / found.Count:0.00}% ({errors} of {found.Count})"));
        }
    }
}
