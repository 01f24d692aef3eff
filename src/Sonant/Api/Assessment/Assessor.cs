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
/// Scores how well a text was read. Each recording is judged alone, so it scores the same in any company. Safe to share between
/// threads, and worth keeping: its first calls are the slowest.
/// </summary>
public sealed class Assessor
{
    private readonly SpeechModel model;
    private readonly AssessmentOptions options;
    private readonly BufferPool<PhoneFeatureExtractor> examiners;
    private readonly ReadingGrader grader;
    private readonly Lazy<PhoneLexicon> lexicon;
    private readonly PhoneLexicon? distractors;

    /// <summary>Creates an assessor. Any model will do; one of the recipe <c>assess</c> gives calibrated scores.</summary>
    /// <exception cref="InputException">There are neither pronunciations nor expected phones.</exception>
    /// <exception cref="ArgumentOutOfRangeException">An option is outside its documented range.</exception>
    public Assessor(SpeechModel model, AssessmentOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        (this.model, this.options) = (model, options ??= new AssessmentOptions());
        ArgumentChecks.InRange(options.Threshold, 0, 10);
        (AssessmentSetup setting, AssessmentModel? calibration) = (AssessRecipe.SetupOf(model.Contents), AssessmentPart.FindIn(model.Contents));
        examiners = new BufferPool<PhoneFeatureExtractor>(() => new PhoneFeatureExtractor(setting, calibration?.LearnerModels));
        examiners.Return(examiners.Rent());
        grader = new ReadingGrader(model.Acoustics.Hmms, calibration?.ScoreRegressor, options.Threshold, model.Contents.Provenance.Speakers);
        lexicon = new(() => new PhoneLexicon(model.RequireLexicon(options.Lexicon), Phones));
        _ = options.Expected is null ? lexicon.Value : null;
        distractors = options.Distractors is null ? null : new PhoneLexicon(options.Distractors, Phones);
    }

    private PhoneSet Phones => model.Acoustics.Hmms.Phones;

    /// <summary>
    /// Assesses one recording. One that is silent, or of another text, scores low and has a verdict that says so.
    /// </summary>
    /// <exception cref="InputException">The text has no words or over 1,000, or the recording lasts over ten minutes.</exception>
    public UtteranceAssessment Assess(Waveform audio, string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        Utterance utterance = Utterances.Single(audio, text).Utterances[0];
        (ReadingPrompt prompt, PhoneFeatureExtractor examiner) = (new ReadingPrompt(lexicon.Value.Transcribe(text, new OutOfVocabularyReport())), examiners.Rent());
        UtteranceAssessment result = Assess(utterance, audio.Resample(model.SampleRate), prompt, examiner);
        examiners.Return(examiner);
        return result;
    }

    /// <summary>Assesses every utterance that has a text and can be read, and names the others in the result.</summary>
    /// <exception cref="InputException">The expected phones are not the model's.</exception>
    public AssessmentResult Assess(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        List<Problem> problems = [.. corpus.Problems];
        (Utterance Utterance, ReadingPrompt Prompt)[] texts =
            options.Expected is { } table ? Listed(corpus, table, problems) : Transcribed(corpus, problems);
        var results = new UtteranceAssessment?[texts.Length];
        workers.Progress.BeginStage("Assessing", texts.Length);
        CorpusAudio.ForEachWaveform(
            [.. texts.Select(each => each.Utterance)],
            model.SampleRate,
            workers,
            examiners,
            problems,
            (i, audio, examiner) => results[i] = Assess(texts[i].Utterance, audio, texts[i].Prompt, examiner));
        problems.AddRange(Warnings(results.Zip(texts, (result, text) => (text.Utterance.Source, result?.Reason))));
        return new AssessmentResult([.. results.OfType<UtteranceAssessment>()], problems);
    }

    private IEnumerable<Problem> Warnings(IEnumerable<(string Source, string? Reason)> readings)
    {
        foreach ((string source, string? reason) in readings.Where(each => each.Reason is not null))
        {
            yield return Problem.Warning(source, reason!, "check the recording and its text");
        }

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

    private (Utterance, ReadingPrompt)[] Listed(Corpus corpus, IReadOnlyList<RatedWord> table, List<Problem> problems)
    {
        void Skip(Utterance each) =>
            problems.Add(new Problem(each.Source, $"the table of words lacks '{each.Id}'", "add its words"));
        return new PromptTable(table, Phones, problems).PromptsFor(corpus.Utterances, Skip);
    }

    private (Utterance, ReadingPrompt)[] Transcribed(Corpus corpus, List<Problem> problems)
    {
        var lacks = new OutOfVocabularyReport();
        (Utterance, ReadingPrompt)[] texts =
        [
            .. CorpusTranscripts.SelectTranscribed(corpus.Utterances, hasLexicon: true, problems)
                .Select(each => (each, new ReadingPrompt(lexicon.Value.Transcribe(each.Text!, lacks)))),
        ];
        void Warn(string source, IReadOnlyCollection<string> lacking, string outcome)
        {
            string cause = $"it lacks {string.Join(' ', lacking.Distinct().Take(20))}, so some words {outcome}";
            problems.AddRange(lacking.Count > 0 ? [Problem.Warning(source, cause, "mend the lexicon")] : []);
        }

        Warn("the lexicon", lacks.UnknownWords, "are not scored");
        Warn("the lexicon", lacks.GuessedWords, "are scored against a guess from their spelling");
        Warn("the model", lacks.MissingPhones, "are not scored");
        return texts;
    }

    private UtteranceAssessment Assess(Utterance utterance, Waveform audio, ReadingPrompt prompt, PhoneFeatureExtractor examiner) =>
        examiner.Align(utterance, audio, prompt.Text) is { } hearing
            ? grader.Grade(hearing, prompt, examiner.Extract(hearing, prompt.Text, distractors is null ? null : distractors.PronunciationsOf))
            : grader.GradeAsNoSpeech(utterance, audio.Duration, prompt);
}
