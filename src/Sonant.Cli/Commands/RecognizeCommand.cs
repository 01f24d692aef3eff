using System.CommandLine;
using Sonant.Annotations;
using Sonant.Cli.Cluster;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Cli.Commands;

/// <summary><c>sonant recognize</c>: phone or word recognition, by <see cref="Recognizer"/>.</summary>
internal sealed class RecognizeCommand : ShardedCommand<AnnotatedShard>
{
    private readonly CorpusOptionSet corpusOptions = new("INPUT", "Audio files or corpus folders.", TranscriptUse.OnlyForTurns);
    private readonly ModelOptionSet modelOptions = new();
    private readonly SvmScoringOptionSet svmOptions = new();
    private readonly AnnotationOutput output = new(AnnotationFormat.Text);
    private readonly LatticeOutput latticeOutput = new();
    private readonly RecordingTimesOption recordingTimes = new();

    private readonly DecodingOptionSet decodingOptions = new(
        "How to adapt the model to each speaker. By default only a sat model, or one trained from it, is adapted.");

    private readonly Option<bool> keepSilence = OptionFactory.Flag(
        "--keep-silence", "Label pauses 'sil' instead of leaving gaps.");

    private readonly Option<double?> adaptationSpan = OptionFactory.Number<double>(
        "--adapt-span", "Estimate separate transforms for each run of about this many seconds of a speaker.", 0.01, 1e9);

    public RecognizeCommand()
        : base("recognize", "Recognise the phones or words in recordings.") =>
        Declare(
            [corpusOptions.Paths],
            OptionGroup.Everyday([.. output.Options, .. decodingOptions.GrammarOptions, .. modelOptions.Options]),
            new("More output", [keepSilence, recordingTimes.Flag, .. latticeOutput.Options]),
            new("Speaker adaptation", [.. decodingOptions.AdaptationOptions, adaptationSpan]),
            decodingOptions.SearchGroup,
            svmOptions.Group,
            corpusOptions.Group,
            ClusterOptions.Group);

    protected override ShardedJob<AnnotatedShard> Prepare(ParseResult parsed, Terminal terminal)
    {
        Corpus corpus = corpusOptions.Load(parsed, terminal);
        bool wantsNBest = latticeOutput.WantsNBest(parsed);
        output.Check(parsed, hasSeveralResults: corpus.ResultCount > 1 || wantsNBest);
        latticeOutput.Check(parsed);
        if (wantsNBest)
        {
            parsed.Refuse([recordingTimes.Flag], "does not go with --nbest");
        }

        recordingTimes.Check(parsed, corpus);
        Recognizer recognizer = CreateRecognizer(parsed, terminal);
        return new ShardedJob<AnnotatedShard>(corpus)
        {
            Process = (shard, progress) =>
            {
                CorpusResult result = recognizer.Recognize(shard.Of(corpus), progress, terminal.Cancellation);
                IReadOnlyList<Problem> unsaved = latticeOutput.Save(parsed, result.Lattices);
                IReadOnlyList<Annotation> hypotheses = latticeOutput.NBestOf(parsed, result.Lattices) ?? result.Annotations;
                return AnnotatedShard.Of(result) with { Annotations = hypotheses, Problems = [.. result.Problems, .. unsaved] };
            },

            // An utterance's n-best list must stay together and in order, so the ranks take no part in the sorting.
            Merge = shards => AnnotatedShard.Merge(shards, wantsNBest ? NBestLists.UtteranceIdOf : null),
            Finish = result =>
            {
                terminal.Report(result.Problems);
                Annotation[] hypotheses = AnnotationOrigins.WithRecordings(result.Annotations, corpus);
                output.Write(parsed, recordingTimes.Apply(parsed, hypotheses, corpus), tier: null, terminal);
            },
        };
    }

    private Recognizer CreateRecognizer(ParseResult parsed, Terminal terminal)
    {
        SpeechModel model = modelOptions.LoadModelOrBundled(parsed);
        RecognitionOptions options = decodingOptions.Load(parsed);
        return new Recognizer(model, options with
        {
            Lexicon = modelOptions.LoadLexicon(parsed, model, terminal),
            Adaptation = options.Adaptation with { SpanSeconds = parsed.GetValue(adaptationSpan) },
            KeepLattices = latticeOutput.NeedsLattices(parsed),
            KeepSilence = parsed.GetValue(keepSilence),
            Svm = svmOptions.Read(parsed, model),
            Threads = Threads(parsed),
        });
    }
}
