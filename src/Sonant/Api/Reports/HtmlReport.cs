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
/// One self-contained web page with spectrograms, tiers and up to 15 minutes of sound (docs/report.md). Add its sections, and
/// save it. A <c>source</c> is what messages call the data, such as its path. Data of which no id is that of an utterance or a
/// recording is refused with an <see cref="InputException"/>. Not thread-safe.
/// </summary>
public sealed class HtmlReport
{
    private const int MostProblemsShown = 100;

    private readonly ReportOptions options;
    private readonly AudioFinder? finder;
    private readonly List<IReportSection> sections = [];
    private readonly List<TrainingCurve> curves = [];
    private readonly List<Problem> problems = [];

    /// <summary>Starts an empty page.</summary>
    /// <param name="corpus">The recordings. Without them, a page can have only curves and confusions.</param>
    /// <param name="options">Null for the defaults.</param>
    public HtmlReport(Corpus? corpus, ReportOptions? options = null)
    {
        this.options = options ??= new ReportOptions();
        ArgumentChecks.InRange(options.Most, 1, 1000);
        ArgumentChecks.InRange(options.Examples, 1, 100);
        finder = corpus is null ? null : new AudioFinder(corpus.Utterances);
        problems.AddRange(corpus?.Problems ?? []);
    }

    /// <summary>What has been left out so far, and warnings, including the corpus's own. Saving may add to them.</summary>
    public IReadOnlyList<Problem> Problems => problems;

    private AudioFinder Finder => finder ?? throw new InvalidOperationException("This section needs a report with a corpus.");

    /// <summary>True when the file begins as a report does.</summary>
    /// <exception cref="InputException">The file cannot be opened.</exception>
    internal static bool IsReportFile(string path) => PageWriter.IsReportFile(path);

    /// <summary>Shows the worst excerpts of aligned or recognised utterances.</summary>
    public void AddAnnotations(IReadOnlyList<Annotation> annotations, string source = "the annotations") =>
        sections.Add(new ExcerptSection(WithAudio(annotations, source), options.Most, problems));

    /// <summary>Shows each unit or phone with examples to hear.</summary>
    public void AddUnits(IReadOnlyList<Annotation> annotations, string source = "the annotations") =>
        sections.Add(GallerySection.FromUnits(WithAudio(annotations, source), options.Examples));

    /// <summary>
    /// Shows the confusions that <see cref="Scoring.Errors"/> finds. With recordings and times, they get examples to hear, and
    /// the excerpts with the most errors follow.
    /// </summary>
    public void AddComparison(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions? scoring = null,
        CancellationToken cancellation = default)
    {
        scoring ??= new ScoringOptions();
        ErrorScore score = Scoring.Errors(reference, hypothesis, scoring, cancellation);
        problems.AddRange(score.Coverage.Warnings);
        Dictionary<string, TimedError[]> errors = TimedError.LocateAll(score, reference, hypothesis, scoring);
        Annotation[] scored = [.. hypothesis.Where(each => errors.ContainsKey(each.Id))];
        (Annotation Item, Utterance Audio)[] audible =
            finder is not null && scored.Any(HasTimes) ? WithAudio(scored, scoring.HypothesisName) : [];
        sections.Add(new ConfusionSection(
            score, audible.Select(each => (each.Audio, errors[each.Item.Id])), options.Most, options.Examples));
        sections.Add(new ExcerptSection([.. audible.Select(each => (Corrected(each.Item), each.Audio))], options.Most, problems));

        Annotation Corrected(Annotation given) => given with
        {
            Tiers = [.. given.Tiers, new Tier(ReportTiers.Corrections, [.. errors[given.Id].Select(error => error.Location)])],
        };
    }

    /// <summary>Shows the best hits of each query.</summary>
    public void AddHits(IReadOnlyList<SearchHit> hits, string source = "the hits")
    {
        ArgumentNullException.ThrowIfNull(hits);
        if (hits.FirstOrDefault(hit => !(hit.Start >= 0 && hit.End > hit.Start)) is { } untimed)
        {
            string cause = $"the hit of {AnnotationFields.QuoteForMessage(untimed.Query)} in {AnnotationFields.QuoteForMessage(untimed.Utterance)} has no length";
            throw new InputException(source, cause, "give each hit a start and a later end, as 'sonant search' does");
        }

        sections.Add(GallerySection.FromHits(Finder.Match(hits, hit => (hit.Utterance, null), source, problems), options.Examples));
    }

    /// <summary>Shows the readings with the lowest scores of pronunciation.</summary>
    public void AddAssessments(IReadOnlyList<UtteranceAssessment> readings, string source = "the scores") => sections.Add(
        new PronunciationSection(
            Finder.Match(readings, each => (each.Id, each.RelativePath), source, problems), options.Most, problems));

    /// <summary>Draws the curves of a trace of training or discovery. They come last on the page.</summary>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public void AddTrace(string path) => curves.AddRange(TraceFile.Read(path));

    /// <summary>Adds to <see cref="Problems"/>. The page lists those that are not warnings.</summary>
    internal void AddProblems(IEnumerable<Problem> more) => problems.AddRange([.. more.Except(problems)]);

    /// <summary>Reads the sound that the page needs, and writes the page whole or not at all.</summary>
    /// <exception cref="InputException">Nothing could be shown, or the file cannot be written.</exception>
    public void Save(string path, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        var soundtrack = new PageAudio(sections, new Workers(options.Threads, progress, cancellation), problems);
        JsonObject[] shown =
            [.. sections.Append(new TrainingCurveSection(curves)).Select(each => each.ToJson(soundtrack)).OfType<JsonObject>()];
        if (shown.Length == 0)
        {
            throw new InputException(path, "there is nothing to show", "give labelled speech whose recordings can be read");
        }

        Problem[] skipped = [.. problems.Where(each => !each.IsWarning).Distinct()];
        Problem[] listed = [.. skipped.Take(MostProblemsShown)];
        JsonObject list = PageJson.CreateSection(
            "problems", "Skipped", "These inputs could not be used.", PageJson.OmissionNote(listed.Length, skipped.Length, "message"));
        list["lines"] = PageJson.CreateArray(listed, each => each.ToString());
        var data = new JsonObject { ["sections"] = new JsonArray(skipped.Length > 0 ? [.. shown, list] : [.. shown]) };
        AtomicFile.WriteText(path, writer => PageWriter.Write(writer, options.Title, data, soundtrack.Sounds));
    }

    private static bool HasTimes(Annotation annotation) => AnnotationFields.EndTimeOf(annotation.Tiers) > 0;

    private (Annotation Item, Utterance Audio)[] WithAudio(IReadOnlyList<Annotation> annotations, string source)
    {
        ArgumentNullException.ThrowIfNull(annotations);
        return annotations.Count > 0 && !annotations.Any(HasTimes)
            ? throw new InputException(source, "it has no labels with times", "use CTM, TSV, JSON or TextGrids")
            : Finder.Match(annotations, each => (each.Id, each.RelativePath), source, problems);
    }
}
