using System.CommandLine;
using System.Diagnostics;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant discover</c>: learns phone-like units without transcripts, by <see cref="Discoverer"/>.</summary>
internal sealed class DiscoverCommand : SonantCommand
{
    private static readonly DiscoveryOptions Defaults = new();

    private readonly CorpusOptionSet corpusOptions = new(
        "CORPUS", "Audio files or corpus folders. Transcripts are not read.", TranscriptUse.Ignored);

    private readonly PathOption output = ModelOutput.CreateOption();

    private readonly Option<double?> detail = OptionFactory.Number<double>(
        "--detail", "A lower value gives fewer and broader units; 1 by default.", 0.01, 100);

    private readonly Option<int?> sampleRate = OptionFactory.SampleRate(
        "The model's sample rate; 16000 by default. Use 8000 for telephone speech.");

    private readonly PathOption trace = PathOption.ExtraOutput(
        "--trace", "PATH", "Write the likelihood and the number of units at each sweep to this TSV file, for 'sonant report'.");

    private readonly ChoiceOption<DiscoveryMethod> method = new(
        "--method",
        "The sampler; blocked by default. single-site is the paper's slow sampler, and mixture is its baseline of 50 Gaussians.");

    private readonly Option<int?> sweeps = OptionFactory.Number<int>(
        "--sweeps", "The number of passes of the sampler over the speech; 60 by default.", 1, 100_000);

    private readonly Option<int?> components = OptionFactory.Number<int>(
        "--components",
        "The number of Gaussians in a state; by default up to 16, as the data allow. For mixture it is the total, 50 by default.",
        1,
        256);

    private readonly ChoiceOption<BoundaryCandidates> boundaries = new(
        "--boundaries", "Where a boundary between units may fall; by default graded, or peaks with single-site.");

    private readonly Option<double?> concentration = OptionFactory.Number<double>(
        "--concentration", "The concentration of the Dirichlet process; 1 by default.", 0.001, 1000);

    private readonly Option<bool> noSpeakerTransforms = OptionFactory.Flag(
        "--no-speaker-transforms", "Do not adapt the features to each speaker by fMLLR.");

    private readonly Option<bool> lda = OptionFactory.Flag("--lda", "Learn a projection of the features from the first units.");

    private readonly Option<bool> noBigram = OptionFactory.Flag(
        "--no-bigram", "Do not let a unit's probability depend on the unit before it.");

    private readonly Option<bool> noSplits = OptionFactory.Flag(
        "--no-splits", "Split neither units nor Gaussians: draw new units from the prior, at their full size.");

    public DiscoverCommand()
        : base("discover", "Find a language's sound units in recordings without transcripts.") =>
        Declare(
            [corpusOptions.Paths],
            OptionGroup.Everyday(output, detail, sampleRate, trace),
            new("Sampling", [method, sweeps, components, boundaries, concentration]),
            new("With --method blocked", [noSpeakerTransforms, lda, noBigram, noSplits]),
            corpusOptions.Group);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        DiscoveryMethod chosen = parsed.GetValue(method) ?? Defaults.Method;
        CheckOptionsApply(parsed, chosen);
        var modelOutput = ModelOutput.Check(parsed, output);
        OutputGuard.CheckExtraFile(parsed, trace, output);
        var discoverer = new Discoverer(new DiscoveryOptions
        {
            Method = chosen,
            Boundaries = parsed.GetValue(boundaries),
            Detail = parsed.GetValue(detail) ?? Defaults.Detail,
            Sweeps = parsed.GetValue(sweeps),
            Components = parsed.GetValue(components),
            Concentration = parsed.GetValue(concentration) ?? Defaults.Concentration,
            SpeakerTransforms = !parsed.GetValue(noSpeakerTransforms),
            Discriminants = parsed.GetValue(lda),
            Bigram = !parsed.GetValue(noBigram),
            Splits = !parsed.GetValue(noSplits),
            SampleRate = parsed.GetValue(sampleRate) ?? Defaults.SampleRate,
            Checkpoint = modelOutput.Checkpoint,
            Seed = Seed(parsed),
            Threads = Threads(parsed),
        });
        Corpus corpus = corpusOptions.Load(parsed, terminal);

        DiscoveryResult result = modelOutput.RunResumable(
            terminal, progress => discoverer.Discover(corpus, progress, terminal.Cancellation));
        terminal.Report(result.Problems);
        modelOutput.Save(result.Model, keptCheckpoint: chosen != DiscoveryMethod.Mixture);
        if (parsed.GetValue(trace) is { } tracePath)
        {
            result.SaveTrace(tracePath);
        }

        string units = MessageText.Count(result.Model.Phones.Count, "unit");
        terminal.Note($"Wrote {modelOutput.Path}: {units}, in {MessageText.Duration(clock.Elapsed.TotalSeconds)}.");
    }

    private void CheckOptionsApply(ParseResult parsed, DiscoveryMethod chosen)
    {
        if (chosen != DiscoveryMethod.Blocked)
        {
            parsed.Refuse([detail, lda], "goes only with --method blocked");
        }

        if (parsed.GetValue(noSplits))
        {
            parsed.Refuse([detail], "does not go with --no-splits");
        }

        if (chosen == DiscoveryMethod.Mixture)
        {
            parsed.Refuse(
                [sweeps, boundaries, concentration, trace, noSpeakerTransforms, noBigram, noSplits], "does not go with mixture");
            if (parsed.GetValue(components) == 1)
            {
                throw new UsageException("--components must be 2 or more.");
            }
        }
    }
}
