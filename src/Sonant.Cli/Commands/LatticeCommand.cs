using System.CommandLine;
using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.IO;
using Sonant.Lattices;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

internal sealed class LatticeCommand : SonantCommand
{
    private readonly WeightOptions weights = new();
    private readonly AnnotationOutput output = new(AnnotationFormat.Text);
    private readonly LatticeOutput lattices = new();

    private readonly Option<string> languageModel = OptionChecks.Text("--lm", "ARPA", "Rescore with this n-gram model.");

    private readonly Option<double?> prune = OptionChecks.Number<double>(
        "--prune", "First drop the links of lower posterior.", 0, 1);

    private readonly Argument<string[]> paths = new("LATTICE")
    {
        Description = "Files in HTK's Standard Lattice Format, or folders of them.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> oracle = OptionChecks.Text(
        "--oracle", "REFERENCE", "Print the oracle error and the density against this reference, instead of the best paths.");

    public LatticeCommand()
        : base("lattice", "Prune and rescore lattices, and give their best paths or their oracle error.") =>
        Declare([paths], [prune, languageModel, .. weights.Options, .. output.Options, .. lattices.Options, oracle]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string[] files = [.. parsed.GetRequiredValue(paths).SelectMany(LatticeFolder.FindFiles)];
        string? reference = parsed.GetValue(oracle);
        if (reference is not null
            && (lattices.WantsAlternatives(parsed) || output.Options.Any(each => parsed.GetResult(each) is not null)))
        {
            throw new UsageException("--oracle prints its figures; it goes with none of --nbest, --format and -o.");
        }

        output.Check(parsed, several: files.Length > 1 || lattices.WantsAlternatives(parsed));
        lattices.Check(parsed);
        List<Lattice> all = Process(files, parsed, terminal);
        OutputChecks.RequireAny(all.Count);
        lattices.Save(parsed, all);
        if (reference is null)
        {
            output.Write(parsed, lattices.Alternatives(parsed, all) ?? [.. all.Select(each => each.BestPath())], null, terminal);
            return;
        }

        IReadOnlyList<Annotation> right = Reference.Load(reference, problem => terminal.Report([problem]));
        OracleScore score = OracleScore.Compute(right, all, new ScoringOptions { ReferenceName = reference });
        terminal.Report(score.Coverage.Warnings);
        terminal.Facts(
        [
            new("oracle error", Invariant($"{score.ErrorRate:0.00}%")),
            new("density", Invariant($"{score.Density:0.0} links a token")),
            new("tokens", Invariant($"{score.TokenCount}")),
        ]);
    }

    private List<Lattice> Process(string[] files, ParseResult parsed, Terminal terminal)
    {
        LanguageModel? model = parsed.GetValue(languageModel) is { } path ? LanguageModel.Load(path) : null;
        List<Lattice> all = [];
        foreach (string file in files)
        {
            terminal.Cancellation.ThrowIfCancellationRequested();
            try
            {
                var lattice = Lattice.Load(file);
                lattice = lattice.WithWeights(
                    parsed.GetValue(weights.Language) ?? lattice.LanguageWeight,
                    parsed.GetValue(weights.InsertionPenalty) ?? lattice.InsertionPenalty);
                lattice = parsed.GetValue(prune) is { } least ? lattice.Prune(least) : lattice;
                all.Add(model is null ? lattice : lattice.Rescore(model));
            }
            catch (InputException error) when (files.Length > 1)
            {
                terminal.Report([error.Problem]);
            }
        }

        return all;
    }
}
