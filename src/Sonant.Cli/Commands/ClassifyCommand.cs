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

    private readonly Option<string> model = new("--model")
    {
        Description = "Label the vectors with this classifier, instead of training one on them.",
        HelpName = "MODEL",
    };

    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The classifier to write; or with --model, a file for the labels instead of standard output.",
        HelpName = "FILE",
    };

    private readonly Option<string> labelColumn = new("--label-column")
    {
        Description = "In CSV, the labels' column: its name, its number from 1, or 'last'. By default it is looked for.",
        HelpName = "COLUMN",
    };

    private readonly Option<int?> principal = OptionChecks.Number<int>("--pca", "Keep this many principal components.", 1, 200);

    public ClassifyCommand()
        : base("classify", "Train a classifier of vectors, or label vectors with one.") =>
        Declare([file], [output, model, labelColumn, principal, .. margin.Options]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string? path = parsed.GetValue(output);
        OutputChecks.Ensure(path, parsed, output);
        if (parsed.GetValue(model) is { } classifier)
        {
            OptionChecks.Refuse(parsed, [principal, .. margin.Options], "is for training, and does not go with --model");
            Label(Classifier.Load(classifier), path, parsed, terminal);
        }
        else
        {
            Train(path ?? throw new UsageException("Give -o to train a classifier, or --model to use one."), parsed, terminal);
        }
    }

    private void Train(string path, ParseResult parsed, Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        OutputChecks.KeepUnless(path, Classifier.IsClassifierFile, "a classifier");
        var vectors = VectorSet.Load(parsed.GetRequiredValue(file), parsed.GetValue(labelColumn));
        var options = new ClassifierOptions
        {
            PrincipalComponents = parsed.GetValue(principal),
            Margin = margin.Load(parsed),
            Seed = Seed(parsed),
            Threads = Threads(parsed),
        };
        ClassifierResult result = terminal.ShowProgress(
            progress => Classifier.Train(vectors, options, progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        result.Classifier.Save(path);
        terminal.Note(
            Invariant($"Wrote {path}: {result.Classifier.Classes.Count} classes from {Wording.Count(vectors.Count, "vector")} ")
            + $"of {Wording.Count(vectors.Dimension, "feature")}, in {Wording.Duration(clock.Elapsed.TotalSeconds)}.");
    }

    private void Label(Classifier classifier, string? path, ParseResult parsed, Terminal terminal)
    {
        string source = parsed.GetRequiredValue(file);
        VectorSet vectors = classifier.LoadVectors(source, parsed.GetValue(labelColumn));
        terminal.Report(vectors.Problems);
        IReadOnlyList<string> found = classifier.Predict(vectors, Threads(parsed));
        if (path is null)
        {
            found.ToList().ForEach(terminal.Output.WriteLine);
        }
        else
        {
            Classifier.SaveLabels(path, found);
        }

        if (vectors.Labels is { } given)
        {
            if (given.Except(classifier.Classes).FirstOrDefault() is { } unknown)
            {
                terminal.Report(
                    [new Problem(source, $"the classifier has no class '{unknown}'", "check the labels") { IsWarning = true }]);
            }

            int errors = found.Zip(given).Count(pair => pair.First != pair.Second);
            Action<string> print = path is null ? terminal.Note : terminal.Output.WriteLine;
            print(Invariant($"Error rate {100.0 * errors / found.Count:0.00}% ({errors} of {found.Count})"));
        }
    }
}
