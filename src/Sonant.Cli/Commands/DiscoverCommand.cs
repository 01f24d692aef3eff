using System.CommandLine;
using System.Diagnostics;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Cli.Commands;

internal sealed class DiscoverCommand : SonantCommand
{
    private static readonly DiscoveryOptions Defaults = new();

    private readonly CorpusInput input =
        new("CORPUS", "Audio files or corpus folders. Transcripts are not read.", hearsOnly: true);
    private readonly ModelOutput output = new();

    private readonly ChoiceOption<DiscoveryMethod> method = new(
        "--method", "blocked by default. single-site is the paper's slow sampler, and mixture its 50-Gaussian baseline.");

    private readonly ChoiceOption<BoundaryCandidates> boundaries = new(
        "--boundaries", "Where units may meet; by default graded, or peaks with single-site.");

    private readonly Option<double?> detail = OptionChecks.Number<double>(
        "--detail", "Less gives fewer and broader units; 1 by default.", 0.01, 100);

    private readonly Option<int?> sweeps = OptionChecks.Number<int>(
        "--sweeps", "Passes of the sampler; 60 by default.", 1, 100_000);

    private readonly Option<int?> components = OptionChecks.Number<int>(
        "--components", "Gaussians in a state; by default up to 16, as the data allow. For mixture, 50 in all.", 1, 256);

    private readonly Option<double?> concentration = OptionChecks.Number<double>(
        "--concentration", "Gamma of the Dirichlet process; 1 by default.", 0.001, 1000);

    private readonly Option<bool> noTransforms = OptionChecks.Flag("--no-speaker-transforms", "Leave out fMLLR.");
    private readonly Option<bool> discriminants = OptionChecks.Flag("--lda", "Learn the features too, from the first units.");
    private readonly Option<bool> noBigram = OptionChecks.Flag("--no-bigram", "Let no unit depend on the one before it.");

    private readonly Option<int?> sampleRate = OptionChecks.SampleRate(
        "The model's rate; 16000 by default, 8000 for telephone speech.");

    private readonly Option<string> trace = OptionChecks.Text(
        "--trace", "PATH", "Write the likelihood and the number of units at each sweep to this TSV file.");

    public DiscoverCommand()
        : base("discover", "Find a language's sound units in recordings without transcripts.") =>
        Declare(
            [input.Paths],
            [
                output, detail, trace, method, sweeps, components, boundaries, concentration, noTransforms, discriminants,
                noBigram, sampleRate, .. input.Options,
            ]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        DiscoveryMethod chosen = parsed.GetValue(method) ?? Defaults.Method;
        CheckOptionsApply(parsed, chosen);
        string path = output.CheckedPath(parsed);
        OutputChecks.Ensure(parsed.GetValue(trace), parsed, trace);
        OutputChecks.Differ(parsed, output, trace);
        var discoverer = new Discoverer(new DiscoveryOptions
        {
            Method = chosen,
            Boundaries = parsed.GetValue(boundaries),
            Detail = parsed.GetValue(detail) ?? Defaults.Detail,
            Sweeps = parsed.GetValue(sweeps),
            Components = parsed.GetValue(components),
            Concentration = parsed.GetValue(concentration) ?? Defaults.Concentration,
            SpeakerTransforms = !parsed.GetValue(noTransforms),
            Discriminants = parsed.GetValue(discriminants),
            Bigram = !parsed.GetValue(noBigram),
            SampleRate = parsed.GetValue(sampleRate) ?? Defaults.SampleRate,
            Checkpoint = Trainer.CheckpointFor(path),
            Seed = Seed(parsed),
            Threads = Threads(parsed),
        });

        Corpus corpus = input.Load(parsed);
        DiscoveryResult result = ModelOutput.Resumable(
            path, terminal, progress => discoverer.Discover(corpus, progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        ModelOutput.Save(result.Model, path, chosen != DiscoveryMethod.Mixture);
        if (parsed.GetValue(trace) is { } tracePath)
        {
            result.SaveTrace(tracePath);
        }

        terminal.Note(
            $"Wrote {path}: {MessageText.Count(result.Model.Phones.Count, "unit")}, "
            + $"in {MessageText.Duration(clock.Elapsed.TotalSeconds)}.");
    }

    private void CheckOptionsApply(ParseResult parsed, DiscoveryMethod chosen)
    {
        OptionChecks.Refuse(
            parsed,
            chosen == DiscoveryMethod.Blocked ? [] : [detail, noTransforms, discriminants, noBigram],
            "goes only with --method blocked");
        bool isMixture = chosen == DiscoveryMethod.Mixture;
        OptionChecks.Refuse(parsed, isMixture ? [sweeps, boundaries, concentration, trace] : [], "does not go with mixture");
        OptionChecks.Refuse(parsed, isMixture && parsed.GetValue(components) == 1 ? [components] : [], "must be 2 or more");
    }
}
