using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Text;

namespace Sonant;

/// <summary>What a model produced for a report.</summary>
/// <param name="UtteranceCount">The number of utterances that it could process.</param>
/// <param name="UnknownWords">The transcripts' words that had no pronunciation.</param>
/// <param name="GuessedWords">The transcripts' words that were pronounced from their spelling.</param>
internal sealed record ReportModelResult(
    int UtteranceCount, IReadOnlyList<WordCount> UnknownWords, IReadOnlyList<WordCount> GuessedWords);

/// <summary>
/// Gets a report's labels from a file or from a model, and chooses the section that shows them: a comparison if there is a
/// reference, else the units if they are asked for or were discovered, else the worst excerpts. Problems go to the report.
/// </summary>
/// <param name="report">The report to add to.</param>
/// <param name="corpus">The report's recordings, if it has any.</param>
internal sealed class ReportJob(HtmlReport report, Corpus? corpus)
{
    /// <summary>What the page and the messages call labels that come from a model.</summary>
    public const string ModelLabelsName = "the model's labels";

    private IReadOnlyList<Annotation>? reference;
    private ScoringOptions? scoring;

    /// <summary>Whether to show each phone with examples, instead of excerpts or pronunciation scores.</summary>
    public bool ShowUnits { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Whether a model's labels are discovered units, which no transcript or reference can be matched to.</summary>
    public static bool GivesDiscoveredUnits(SpeechModel model) =>
        model is { Criterion: TrainingCriterion.Unsupervised, IsCalibrated: false };

    /// <summary>Reads <see cref="ScoringOptions.ReferenceName"/>, with which the labels added later are compared.</summary>
    /// <exception cref="InputException">The reference is missing or malformed.</exception>
    public void LoadReference(ScoringOptions options, TimitSplit? timitSplit)
    {
        scoring = options;
        IReadOnlyList<Annotation> loaded = Reference.Load(options.ReferenceName, AddProblem, timitSplit);
        reference = LoneAnnotation.PairWith(loaded, OnlyUtteranceId(), options.ReferenceName);
    }

    /// <summary>Shows the labels of a file or a folder.</summary>
    /// <exception cref="InputException">The path is missing or malformed.</exception>
    public void AddLabelsFrom(string path, CancellationToken cancellation)
    {
        IReadOnlyList<Annotation> loaded = AnnotationFile.Load(path, AddProblem);
        AddLabels(LoneAnnotation.PairWith(loaded, OnlyUtteranceId(), path), path, ShowUnits, cancellation);
    }

    /// <summary>
    /// Runs a model on the corpus and shows the result. The model recognises if there is a reference or its units were
    /// discovered. Otherwise a calibrated model assesses, unless <see cref="ShowUnits"/> is set, and any other aligns.
    /// </summary>
    public ReportModelResult RunModel(
        SpeechModel model, Lexicon? lexicon, IProgress<ProgressReport>? progress, CancellationToken cancellation)
    {
        Corpus recordings = corpus ?? throw new InvalidOperationException("A model needs recordings to run on.");
        if (model.IsCalibrated && reference is null && !ShowUnits)
        {
            var assessor = new Assessor(model, new AssessmentOptions { Lexicon = lexicon, Threads = Threads });
            return AddAssessments(assessor.Assess(recordings, progress, cancellation));
        }

        bool isDiscovered = GivesDiscoveredUnits(model);
        CorpusResult result;
        if (isDiscovered || reference is not null)
        {
            var options = new RecognitionOptions { Threads = Threads, KeepSilence = scoring?.KeepSilence ?? false };
            result = new Recognizer(model, options).Recognize(recordings, progress, cancellation);
        }
        else
        {
            var options = new AlignmentOptions { Lexicon = lexicon, Threads = Threads };
            result = new Aligner(model, options).Align(recordings, progress, cancellation);
        }

        report.AddProblems(result.Problems);
        if (result.Annotations.Count > 0)
        {
            AddLabels(result.Annotations, ModelLabelsName, isDiscovered || ShowUnits, cancellation);
        }

        return new ReportModelResult(result.Annotations.Count, result.UnknownWords, result.GuessedWords);
    }

    private ReportModelResult AddAssessments(AssessmentResult result)
    {
        report.AddProblems(result.Problems);
        if (result.Utterances.Count > 0)
        {
            report.AddAssessments(result.Utterances);
        }

        return new ReportModelResult(result.Utterances.Count, [], []);
    }

    private void AddLabels(IReadOnlyList<Annotation> labels, string source, bool asUnits, CancellationToken cancellation)
    {
        if (reference is not null)
        {
            report.AddComparison(reference, labels, scoring, cancellation);
        }
        else if (asUnits)
        {
            report.AddUnits(labels, source);
        }
        else
        {
            report.AddAnnotations(labels, source);
        }
    }

    // The id that a lone TextGrid takes: that of the corpus's only recording or, without a corpus, of the only reference.
    private string? OnlyUtteranceId()
    {
        if (corpus is null)
        {
            return LoneAnnotation.IdOf(reference);
        }

        return corpus.Utterances is [{ Start: 0 } wholeRecording] ? wholeRecording.Id : null;
    }

    private void AddProblem(Problem problem) => report.AddProblems([problem]);
}
