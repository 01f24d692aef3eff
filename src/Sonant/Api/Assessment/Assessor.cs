using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;

namespace Sonant;

/// <summary>
/// Scores the pronunciation of each word and phone in a reading of a known text. A recording's scores do not depend on any other
/// recording. An assessor is safe to share between threads, and is worth keeping, since its first calls are the slowest.
/// </summary>
public sealed class Assessor
{
    private const string StageName = "Assessing";
    private const int MaxNamesInWarning = 20;

    private readonly SpeechModel model;
    private readonly AssessmentOptions options;
    private readonly BufferPool<PhoneFeatureExtractor> extractors;
    private readonly ReadingGrader grader;
    private readonly Lazy<PhoneLexicon> lexicon;
    private readonly PhoneLexicon? distractors;

    /// <summary>Creates an assessor.</summary>
    /// <param name="model">
    /// Any model. One that was trained on ratings, by <see cref="Recipe.Assess"/>, gives calibrated scores.
    /// </param>
    /// <param name="options">The pronunciations and the threshold, or null for the defaults.</param>
    /// <exception cref="InputException">Neither the options nor the model gives pronunciations or expected phones.</exception>
    /// <exception cref="ArgumentOutOfRangeException">An option is outside its documented range.</exception>
    public Assessor(SpeechModel model, AssessmentOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= new AssessmentOptions();
        ArgumentChecks.InRange(options.Threshold, 0, 10);
        this.model = model;
        this.options = options;

        AssessmentSetup setup = AssessRecipe.SetupOf(model.Contents);
        AssessmentModel? calibration = AssessmentPart.FindIn(model.Contents);
        extractors = new BufferPool<PhoneFeatureExtractor>(() => new PhoneFeatureExtractor(setup, calibration?.LearnerModels));

        // One extractor is built now, so that the first call does not wait for it.
        extractors.Return(extractors.Rent());
        grader = new ReadingGrader(
            model.Acoustics.Hmms, calibration?.ScoreRegressor, options.Threshold, model.Contents.Provenance.Speakers);

        // A table of expected phones needs no lexicon. Without a table, a missing lexicon is reported here.
        lexicon = new(() => new PhoneLexicon(model.RequireLexicon(options.Lexicon), Phones));
        if (options.Expected is null)
        {
            _ = lexicon.Value;
        }

        if (options.Distractors is not null)
        {
            distractors = new PhoneLexicon(options.Distractors, Phones);
        }
    }

    private PhoneSet Phones => model.Acoustics.Hmms.Phones;

    /// <summary>
    /// Assesses one recording. A recording that is silent, or is of another text, gets low scores and a verdict that says so.
    /// </summary>
    /// <param name="audio">The recording, at any sample rate.</param>
    /// <param name="text">The text that was to be read.</param>
    /// <exception cref="InputException">The text has no words or over 1,000, or the recording lasts over ten minutes.</exception>
    public UtteranceAssessment Assess(Waveform audio, string text) => Assess(audio, text, progress: null, CancellationToken.None);

    /// <summary>
    /// Assesses one recording as <see cref="Assess(Waveform, string)"/> does, with progress reports and cancellation.
    /// </summary>
    /// <param name="audio">The recording, at any sample rate.</param>
    /// <param name="text">The text that was to be read.</param>
    /// <param name="progress">Receives a report at the start and one at the end, or is null.</param>
    /// <param name="cancellation">Stops the call before its next step: resampling, alignment or scoring.</param>
    /// <exception cref="InputException">The text has no words or over 1,000, or the recording lasts over ten minutes.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public UtteranceAssessment Assess(
        Waveform audio, string text, IProgress<ProgressReport>? progress, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(text);
        Utterance utterance = Utterances.Single(audio, text).Utterances[0];
        var prompt = new ReadingPrompt(lexicon.Value.Transcribe(text, new OutOfVocabularyReport()));
        var tracker = new ProgressTracker(progress);
        tracker.BeginStage(StageName, totalWork: 1);
        cancellation.ThrowIfCancellationRequested();

        Waveform resampled = audio.Resample(model.SampleRate);
        PhoneFeatureExtractor extractor = extractors.Rent();
        UtteranceAssessment assessment = AssessReading(utterance, resampled, prompt, extractor, cancellation);
        extractors.Return(extractor);
        tracker.Advance(1);
        return assessment;
    }

    /// <summary>
    /// Assesses every utterance that has a text and readable audio, and lists the others in the result's problems.
    /// </summary>
    /// <param name="corpus">The recordings, with their texts unless <see cref="AssessmentOptions.Expected"/> is set.</param>
    /// <param name="progress">Receives reports of how far the assessment has got.</param>
    /// <param name="cancellation">Stops the assessment.</param>
    /// <exception cref="InputException">The expected phones are not the model's.</exception>
    public AssessmentResult Assess(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        List<Problem> problems = [.. corpus.Problems];
        (Utterance Utterance, ReadingPrompt Prompt)[] readings = options.Expected is { } table
            ? PromptsFromTable(corpus, table, problems)
            : PromptsFromTranscripts(corpus, problems);
        Utterance[] utterances = Array.ConvertAll(readings, reading => reading.Utterance);

        var assessments = new UtteranceAssessment?[readings.Length];
        void AssessOne(int index, Waveform audio, PhoneFeatureExtractor extractor) =>
            assessments[index] = AssessReading(utterances[index], audio, readings[index].Prompt, extractor, cancellation);

        workers.Progress.BeginStage(StageName, readings.Length);
        CorpusAudio.ForEachWaveform(utterances, model.SampleRate, workers, extractors, problems, AssessOne);
        problems.AddRange(RecordingWarnings(utterances, assessments));
        problems.AddRange(ModelWarnings());
        return new AssessmentResult([.. assessments.OfType<UtteranceAssessment>()], problems);
    }

    private UtteranceAssessment AssessReading(
        Utterance utterance,
        Waveform audio,
        ReadingPrompt prompt,
        PhoneFeatureExtractor extractor,
        CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        AlignedReading? reading = extractor.Align(utterance, audio, prompt.Text);
        if (reading is null)
        {
            return grader.GradeAsNoSpeech(utterance, audio.Duration, prompt);
        }

        cancellation.ThrowIfCancellationRequested();
        Func<string, PhoneSequence[]>? distractorsOf = distractors is null ? null : distractors.PronunciationsOf;
        ReadingFeatures features = extractor.Extract(reading, prompt.Text, distractorsOf);
        return grader.Grade(reading, prompt, features);
    }

    private (Utterance, ReadingPrompt)[] PromptsFromTable(Corpus corpus, IReadOnlyList<RatedWord> table, List<Problem> problems)
    {
        void ReportUnlisted(Utterance utterance) =>
            problems.Add(new Problem(utterance.Source, $"the table of words lacks '{utterance.Id}'", "add its words"));

        return new PromptTable(table, Phones, problems).PromptsFor(corpus.Utterances, ReportUnlisted);
    }

    private (Utterance, ReadingPrompt)[] PromptsFromTranscripts(Corpus corpus, List<Problem> problems)
    {
        var outOfVocabulary = new OutOfVocabularyReport();
        List<(Utterance, ReadingPrompt)> readings = [];
        foreach (Utterance utterance in CorpusTranscripts.SelectTranscribed(corpus.Utterances, hasLexicon: true, problems))
        {
            readings.Add((utterance, new ReadingPrompt(lexicon.Value.Transcribe(utterance.Passages, outOfVocabulary))));
        }

        WarnOfMissing("the lexicon", outOfVocabulary.UnknownWords, "are not scored");
        WarnOfMissing("the lexicon", outOfVocabulary.GuessedWords, "are scored against a guess from their spelling");
        WarnOfMissing("the model", outOfVocabulary.MissingPhones, "are not scored");
        return [.. readings];

        void WarnOfMissing(string source, IReadOnlyCollection<string> missing, string consequence)
        {
            if (missing.Count > 0)
            {
                string names = string.Join(' ', missing.Distinct().Take(MaxNamesInWarning));
                problems.Add(Problem.Warning(source, $"it lacks {names}, so some words {consequence}", "mend the lexicon"));
            }
        }
    }

    // An assessment has a reason when its whole recording was judged to be silent or of another text.
    private static IEnumerable<Problem> RecordingWarnings(Utterance[] utterances, UtteranceAssessment?[] assessments)
    {
        foreach ((Utterance utterance, UtteranceAssessment? assessment) in utterances.Zip(assessments))
        {
            if (assessment?.Reason is { } reason)
            {
                yield return Problem.Warning(utterance.Source, reason, "check the recording and its text");
            }
        }
    }

    private IEnumerable<Problem> ModelWarnings()
    {
        if (!model.IsCalibrated)
        {
            const string Cause = "it has learned from no ratings, so its scores are uncalibrated";
            yield return Problem.Warning("the model", Cause, "train it with --recipe assess");
        }

        if (model.Contents.Provenance.AdaptedSeconds > 0)
        {
            const string Cause = "it is adapted to one speaker, and may have learned that speaker's errors";
            yield return Problem.Warning("the model", Cause, "use the original");
        }
    }
}
