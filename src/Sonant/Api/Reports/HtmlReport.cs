using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Reports;

namespace Sonant;

/// <summary>
/// Builds one self-contained web page on which to see and hear results, with spectrograms, tiers and up to 15 minutes of sound.
/// Add the page's sections, and then call <see cref="Save"/>. A report is not thread-safe.
/// </summary>
/// <remarks>
/// Results are matched to their audio by the id of an utterance or the name of a recording. A method that adds a section throws
/// <see cref="InputException"/> if none of its results match, and <see cref="InvalidOperationException"/> if it needs audio and
/// the report has no corpus.
/// </remarks>
public sealed class HtmlReport
{
    private const int MaxProblemsShown = 100;

    private readonly ReportOptions options;
    private readonly AudioFinder? audioFinder;
    private readonly List<IReportSection> sections = [];
    private readonly List<TrainingCurve> curves = [];
    private readonly List<Problem> problems = [];

    /// <summary>Starts an empty page.</summary>
    /// <param name="corpus">The recordings, or null for a page that has only training curves and confusions.</param>
    /// <param name="options">The title and the sizes of the sections, or null for the defaults.</param>
    /// <exception cref="ArgumentOutOfRangeException">An option is outside its documented range.</exception>
    public HtmlReport(Corpus? corpus, ReportOptions? options = null)
    {
        options ??= new ReportOptions();
        ArgumentChecks.InRange(options.Most, 1, 1000);
        ArgumentChecks.InRange(options.Examples, 1, 100);
        this.options = options;
        if (corpus is not null)
        {
            audioFinder = new AudioFinder(corpus.Utterances);
            problems.AddRange(corpus.Problems);
        }
    }

    /// <summary>
    /// The inputs that have been skipped so far, and any warnings, including the corpus's own. <see cref="Save"/> may add more.
    /// </summary>
    public IReadOnlyList<Problem> Problems => problems;

    /// <summary>Adds a section with the worst excerpts of aligned or recognised utterances.</summary>
    /// <param name="annotations">The utterances' labels, with times.</param>
    /// <param name="source">The annotations' name in messages, such as their path.</param>
    public void AddAnnotations(IReadOnlyList<Annotation> annotations, string source = "the annotations") =>
        sections.Add(new ExcerptSection(MatchToAudio(annotations, source), options.Most, problems));

    /// <summary>Adds a section that lists each discovered unit or phone, with examples to listen to.</summary>
    /// <param name="annotations">The utterances' units or phones, with times.</param>
    /// <param name="source">The annotations' name in messages, such as their path.</param>
    public void AddUnits(IReadOnlyList<Annotation> annotations, string source = "the annotations") =>
        sections.Add(GallerySection.FromUnits(MatchToAudio(annotations, source), options.Examples));

    /// <summary>
    /// Adds a section with the confusions that <see cref="Scoring.Errors"/> finds. If the report has a corpus and the hypothesis
    /// has times, the substitutions get examples to listen to, and a section of the excerpts with the most errors follows.
    /// </summary>
    /// <param name="reference">The correct labels.</param>
    /// <param name="hypothesis">The recognised labels.</param>
    /// <param name="scoring">How the labels are compared, or null for the defaults.</param>
    /// <param name="cancellation">Stops the comparison.</param>
    public void AddComparison(
        IReadOnlyList<Annotation> reference,
        IReadOnlyList<Annotation> hypothesis,
        ScoringOptions? scoring = null,
        CancellationToken cancellation = default)
    {
        scoring ??= new ScoringOptions();
        ErrorScore score = Scoring.Errors(reference, hypothesis, scoring, cancellation);
        problems.AddRange(score.Coverage.Warnings);
        Dictionary<string, TimedError[]> errorsById = TimedError.LocateAll(score, reference, hypothesis, scoring);

        Annotation[] scored = [.. hypothesis.Where(annotation => errorsById.ContainsKey(annotation.Id))];
        (Annotation Annotation, Utterance Audio)[] playable = [];
        if (audioFinder is not null && scored.Any(HasTimes))
        {
            playable = MatchToAudio(scored, scoring.HypothesisName);
        }

        var errorsWithAudio = playable.Select(match => (match.Audio, errorsById[match.Annotation.Id]));
        sections.Add(new ConfusionSection(score, errorsWithAudio, options.Most, options.Examples));

        var corrected = playable.Select(
            match => (WithCorrectionsTier(match.Annotation, errorsById[match.Annotation.Id]), match.Audio));
        sections.Add(new ExcerptSection([.. corrected], options.Most, problems));
    }

    /// <summary>Adds a section with the best hits of each query of a spoken search.</summary>
    /// <param name="hits">The hits, each of which must end after it starts.</param>
    /// <param name="source">The hits' name in messages, such as their path.</param>
    public void AddHits(IReadOnlyList<SearchHit> hits, string source = "the hits")
    {
        ArgumentNullException.ThrowIfNull(hits);
        if (hits.FirstOrDefault(hit => !(hit.Start >= 0 && hit.End > hit.Start)) is { } untimed)
        {
            string query = AnnotationFields.QuoteForMessage(untimed.Query);
            string utterance = AnnotationFields.QuoteForMessage(untimed.Utterance);
            throw new InputException(
                source,
                $"the hit of {query} in {utterance} has no length",
                "give each hit a start and a later end, as 'sonant search' does");
        }

        (SearchHit, Utterance)[] matches = RequireAudioFinder().Match(hits, hit => (hit.Utterance, null), source, problems);
        sections.Add(GallerySection.FromHits(matches, options.Examples));
    }

    /// <summary>Adds a section with the readings that have the lowest pronunciation scores.</summary>
    /// <param name="readings">The scores from an <see cref="Assessor"/>.</param>
    /// <param name="source">The scores' name in messages, such as their path.</param>
    public void AddAssessments(IReadOnlyList<UtteranceAssessment> readings, string source = "the scores")
    {
        (UtteranceAssessment, Utterance)[] matches =
            RequireAudioFinder().Match(readings, reading => (reading.Id, reading.RelativePath), source, problems);
        sections.Add(new PronunciationSection(matches, options.Most, problems));
    }

    /// <summary>Adds the curves of a run of training or discovery. All curves are drawn after the other sections.</summary>
    /// <param name="path">
    /// A file that <see cref="TrainingResult.SaveTrace"/> or <see cref="DiscoveryResult.SaveTrace"/> wrote.
    /// </param>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public void AddTrace(string path) => curves.AddRange(TraceFile.Read(path));

    /// <summary>Reads the audio that the page needs, and writes the page.</summary>
    /// <param name="path">The HTML file. An existing file is replaced whole or not at all.</param>
    /// <param name="progress">Receives reports of how far the reading of audio has got.</param>
    /// <param name="cancellation">Stops the reading of audio.</param>
    /// <exception cref="InputException">The page would be empty, or the file cannot be written.</exception>
    public void Save(string path, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        var audio = new PageAudio(sections, new Workers(options.Threads, progress, cancellation), problems);

        // A section that has nothing to show gives no JSON.
        IEnumerable<IReportSection> allSections = sections.Append(new TrainingCurveSection(curves));
        List<JsonObject> shown = [.. allSections.Select(section => section.ToJson(audio)).OfType<JsonObject>()];
        if (shown.Count == 0)
        {
            throw new InputException(path, "there is nothing to show", "give labelled speech whose recordings can be read");
        }

        Problem[] skipped = [.. problems.Where(problem => !problem.IsWarning).Distinct()];
        if (skipped.Length > 0)
        {
            shown.Add(CreateSkippedSection(skipped));
        }

        var data = new JsonObject { ["sections"] = new JsonArray([.. shown]) };
        AtomicFile.WriteText(path, writer => PageWriter.Write(writer, options.Title, data, audio.Sounds));
    }

    /// <summary>Returns true if the file begins as a report does.</summary>
    /// <exception cref="InputException">The file cannot be opened.</exception>
    internal static bool IsReportFile(string path) => PageWriter.IsReportFile(path);

    /// <summary>Adds to <see cref="Problems"/> any that are new. The page lists the ones that are not warnings.</summary>
    internal void AddProblems(IEnumerable<Problem> more) => problems.AddRange([.. more.Except(problems)]);

    private static bool HasTimes(Annotation annotation) => AnnotationFields.EndTimeOf(annotation.Tiers) > 0;

    private static Annotation WithCorrectionsTier(Annotation hypothesis, TimedError[] errors)
    {
        var corrections = new Tier(ReportTiers.Corrections, [.. errors.Select(error => error.Location)]);
        return hypothesis with { Tiers = [.. hypothesis.Tiers, corrections] };
    }

    private static JsonObject CreateSkippedSection(Problem[] skipped)
    {
        Problem[] listed = [.. skipped.Take(MaxProblemsShown)];
        JsonObject section = PageJson.CreateSection(
            "problems",
            "Skipped",
            "These inputs could not be used.",
            PageJson.OmissionNote(listed.Length, skipped.Length, "message"));
        section["lines"] = PageJson.CreateArray(listed, problem => problem.ToString());
        return section;
    }

    private AudioFinder RequireAudioFinder() =>
        audioFinder ?? throw new InvalidOperationException("This section needs a report with a corpus.");

    private (Annotation Annotation, Utterance Audio)[] MatchToAudio(IReadOnlyList<Annotation> annotations, string source)
    {
        ArgumentNullException.ThrowIfNull(annotations);
        if (annotations.Count > 0 && !annotations.Any(HasTimes))
        {
            throw new InputException(source, "it has no labels with times", "use CTM, TSV, JSON or TextGrids");
        }

        return RequireAudioFinder().Match(annotations, annotation => (annotation.Id, annotation.RelativePath), source, problems);
    }
}
