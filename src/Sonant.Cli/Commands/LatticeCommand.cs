using System.CommandLine;
using Sonant.Annotations;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Evaluation;
using Sonant.Lattices;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant lattice</c>: runs a <see cref="LatticeJob"/>, and writes the best paths or the oracle error.</summary>
internal sealed class LatticeCommand : SonantCommand
{
    private readonly Argument<string[]> paths = OptionFactory.PathList(
        "LATTICE", "Files in HTK's Standard Lattice Format, or folders of them.");

    private readonly WeightOptionSet weights = new();
    private readonly AnnotationOutput output = new(AnnotationFormat.Text);
    private readonly LatticeOutput latticeOutput = new();
    private readonly PathOption languageModel = PathOption.Input("--lm", "ARPA", "Rescore with this n-gram model.");

    private readonly Option<double?> minPosterior = OptionFactory.Number<double>(
        "--prune", "Before rescoring, drop the links whose posterior is below this.", 0, 1);

    private readonly PathOption oracleReference = PathOption.Input(
        "--oracle", "REFERENCE", "Print the oracle error and the density against this reference, instead of the best paths.");

    public LatticeCommand()
        : base("lattice", "Prune and rescore lattices, and give their best paths or their oracle error.") =>
        Declare(
            [paths],
            OptionGroup.Everyday([.. output.Options, .. latticeOutput.Options, oracleReference]),
            new("Pruning and rescoring", [minPosterior, languageModel, .. weights.Options]));

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string[] files = [.. parsed.GetRequiredValue(paths).SelectMany(LatticeFolder.FindFiles)];
        string? referencePath = parsed.GetValue(oracleReference);
        bool wantsNBest = latticeOutput.WantsNBest(parsed);
        if (referencePath is not null && (wantsNBest || output.Options.Any(parsed.Has)))
        {
            throw new UsageException("--oracle prints its figures; it goes with none of --nbest, --format and -o.");
        }

        latticeOutput.ProtectInputs(parsed, files);
        output.Check(parsed, hasSeveralResults: files.Length > 1 || wantsNBest);
        latticeOutput.Check(parsed);
        var job = new LatticeJob
        {
            LanguageWeight = parsed.GetValue(weights.LanguageWeight),
            InsertionPenalty = parsed.GetValue(weights.InsertionPenalty),
            MinPosterior = parsed.GetValue(minPosterior),
            LanguageModel = parsed.GetValue(languageModel) is { } arpaPath ? LanguageModel.Load(arpaPath) : null,
        };

        List<Lattice> lattices = job.Run(files, terminal.Report, terminal.Cancellation);
        OutputGuard.RequireResults(lattices.Count);
        terminal.Report(latticeOutput.Save(parsed, lattices));
        if (referencePath is null)
        {
            IReadOnlyList<Annotation> hypotheses =
                latticeOutput.NBestOf(parsed, lattices) ?? [.. lattices.Select(lattice => lattice.BestPath())];
            output.Write(parsed, hypotheses, tier: null, terminal);
        }
        else
        {
            PrintOracleScore(lattices, referencePath, terminal);
        }
    }

    private static void PrintOracleScore(List<Lattice> lattices, string referencePath, Terminal terminal)
    {
        IReadOnlyList<Annotation> reference = Reference.Load(referencePath, terminal.Report);
        var score = OracleScore.Compute(reference, lattices, new ScoringOptions { ReferenceName = referencePath });
        terminal.Report(score.Coverage.Warnings);
        terminal.PrintFacts(
        [
            new("oracle error", Invariant($"{score.ErrorRate:0.00}%")),
            new("density", Invariant($"{score.Density:0.0} links a token")),
            new("tokens", Invariant($"{score.TokenCount}")),
        ]);
    }
}
