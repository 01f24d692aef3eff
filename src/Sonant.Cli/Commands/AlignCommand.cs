using System.CommandLine;
using Sonant.Annotations;
using Sonant.Cli.Cluster;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant align</c>: forced alignment of recordings with their transcripts, by <see cref="Aligner"/>.</summary>
internal sealed class AlignCommand : ShardedCommand<AnnotatedShard>
{
    private readonly CorpusOptionSet corpusOptions = new("INPUT", "Audio files or corpus folders, with transcripts.");
    private readonly ModelOptionSet modelOptions = new();
    private readonly AnnotationOutput output = new(AnnotationFormat.Tsv);
    private readonly RecordingTimesOption recordingTimes = new();
    private readonly TranscriptOption transcript = new();

    private readonly Option<string> tier = OptionFactory.OneOf<string>(
        "--tier",
        "Write only this tier. By default all are written, or just the words if the format holds one tier.",
        Tier.Phones,
        Tier.Words,
        Tier.Doubts);

    private readonly Option<double?> beam = OptionFactory.Number<double>(
        "--beam", "The initial width of the search's beam, which is widened when needed.", 1, 100_000);

    private readonly Option<bool> keepFrames = OptionFactory.Flag(
        "--keep-frames", "Leave the boundaries on the 10 ms grid, instead of moving them to where the sound changes.");

    private readonly Option<bool> keepTiers = OptionFactory.Flag(
        "--keep-tiers", "When both the transcript and the output are TextGrids, copy the transcript's own tiers to the output.");

    public AlignCommand()
        : base("align", "Find when each word and phone of a transcript was said.") =>
        Declare(
            [corpusOptions.Paths],
            OptionGroup.Everyday([.. output.Options, tier, keepTiers, transcript, .. modelOptions.Options]),
            new("More output", [recordingTimes.Flag]),
            new("Search", [beam, keepFrames]),
            corpusOptions.Group,
            ClusterOptions.Group);

    protected override ShardedJob<AnnotatedShard> Prepare(ParseResult parsed, Terminal terminal)
    {
        // The model loads while the corpus is read, which shortens a run on one small file.
        Task<SpeechModel> modelLoading = Task.Run(() => modelOptions.LoadModelOrBundled(parsed));
        Corpus corpus = transcript.LoadCorpus(parsed, corpusOptions, terminal);
        output.Check(parsed, hasSeveralResults: corpus.ResultCount > 1);
        recordingTimes.Check(parsed, corpus);
        SpeechModel model = modelLoading.GetAwaiter().GetResult();
        var aligner = new Aligner(model, new AlignmentOptions
        {
            Lexicon = modelOptions.LoadLexicon(parsed, model, terminal),
            Beam = parsed.GetValue(beam),
            KeepFrames = parsed.GetValue(keepFrames),
            Threads = Threads(parsed),
        });
        return new ShardedJob<AnnotatedShard>(corpus)
        {
            Process = (shard, progress) => AnnotatedShard.Of(aligner.Align(shard.Of(corpus), progress, terminal.Cancellation)),
            Merge = shards => AnnotatedShard.Merge(shards),
            Finish = result =>
            {
                terminal.Report(result.Problems);
                terminal.ReportMissingWords(result.UnknownWords, result.GuessedWords);
                Annotation[] alignments = AnnotationOrigins.WithTranscripts(result.Annotations, corpus);
                if (parsed.GetValue(keepTiers))
                {
                    alignments = [.. alignments.Select(TextGridWriter.KeepTranscriptTiers)];
                }

                output.Write(parsed, recordingTimes.Apply(parsed, alignments, corpus), parsed.GetValue(tier), terminal);
            },
        };
    }
}
