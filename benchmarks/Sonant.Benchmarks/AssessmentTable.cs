using System.Diagnostics;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Evaluation;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>
/// Table <c>assess</c>: how well the pronunciation scores of three models agree with experts' ratings of <c>learners/dev</c>,
/// how often each refuses a reading, and how fast it is.
/// </summary>
internal static class AssessmentTable
{
    /// <summary>The headings of the cells that <see cref="AgreementCells"/> gives.</summary>
    public static readonly string[] AgreementColumns =
        ["Word EER", "Detection error", "Word correlation", "Phone correlation", "Phone MSE"];

    // A recording is tested with its own text only if the experts' mean score of its words, out of 10, is at least this.
    private const double MinWellReadScore = 7;

    // A recording's wrong text is that of the recording this many places after it.
    private const int OtherTextOffset = 37;

    // Speed is measured on the recordings of about this duration.
    private const double TimedSeconds = 5;
    private const double TimedToleranceSeconds = 0.25;

    public static void Print(Bench bench)
    {
        string assessModel = bench.WorkPath("assess.sonant");
        string dev = bench.WavCorpus("learners/dev");
        string ratingsPath = bench.DataPath("learners/dev.scores.tsv");
        string scoresPath = bench.WorkPath("scores.tsv");
        JobCost training = RunSonant(
            "train", bench.WavCorpus("learners/train"), "--recipe", "assess", "--from", bench.TrainedModel("sat"),
            "-o", assessModel, "--scores", bench.DataPath("learners/train.scores.tsv"));

        PrintHeader(["Model", .. AgreementColumns, "Own text refused", "Other text refused", "Time for 5 s"]);
        IReadOnlyList<RatedWord> ratings = RatingFile.Load(ratingsPath);
        (string Name, string? Path)[] models =
        [
            ("bundled, uncalibrated", null),
            ("`sat`, uncalibrated", bench.TrainedModel("sat")),
            ("`assess`, from `sat`", assessModel),
        ];
        foreach ((string name, string? modelPath) in models)
        {
            string[] modelOption = modelPath is null ? [] : ["--model", modelPath];
            RunSonant(["assess", dev, "--expected", ratingsPath, "-o", scoresPath, .. modelOption]);
            PronunciationAgreement agreement = Scoring.Pronunciation(ratings, RatingFile.Load(scoresPath));

            SpeechModel model = modelPath is null ? SpeechModel.English : SpeechModel.Load(modelPath);
            string[] refusalCells = RefusalCells(model, Corpus.Load(dev), ratings);
            double milliseconds = MedianMilliseconds(bench, model, Corpus.Load(dev));
            PrintRow([name, .. AgreementCells(agreement), .. refusalCells, $"{milliseconds:0} ms"]);
        }

        Console.WriteLine($"\nTraining: {training}, for a file of {new FileInfo(assessModel).Length / 1e6:0} MB.");
    }

    public static string[] AgreementCells(PronunciationAgreement agreement) =>
    [
        $"{agreement.EqualErrorRate:0.0}",
        $"{agreement.DetectionErrorRate:0.0}",
        $"{agreement.Words.Correlation:0.000}",
        $"{agreement.Phones!.Correlation:0.000}",
        $"{agreement.Phones.MeanSquaredError:0.000}",
    ];

    // Assesses every fourth recording against its own text, which should be accepted, and against another's, which should not.
    private static string[] RefusalCells(SpeechModel model, Corpus corpus, IReadOnlyList<RatedWord> ratings)
    {
        Utterance[] sample = [.. corpus.Utterances.Where((_, index) => index % 4 == 1)];
        ILookup<string, RatedWord> wordsById = ratings.ToLookup(word => word.Utterance);

        IEnumerable<RatedWord> otherTexts = sample.SelectMany((utterance, index) =>
        {
            Utterance other = sample[(index + OtherTextOffset) % sample.Length];
            return wordsById[other.Id].Select(word => word with { Utterance = utterance.Id });
        });
        IReadOnlyList<UtteranceAssessment> withOtherText = Assess(model, sample, otherTexts);

        IEnumerable<Utterance> wellRead =
            sample.Where(utterance => wordsById[utterance.Id].Average(word => word.Score) >= MinWellReadScore);
        IReadOnlyList<UtteranceAssessment> withOwnText = Assess(model, wellRead, ratings);
        return
        [
            $"{RefusedShare(withOwnText):0.0%}",
            $"{RefusedShare(withOtherText):0.0%} (best {withOtherText.Max(assessment => assessment.Accuracy):0.0})",
        ];
    }

    private static IReadOnlyList<UtteranceAssessment> Assess(
        SpeechModel model, IEnumerable<Utterance> utterances, IEnumerable<RatedWord> expected)
    {
        var assessor = new Assessor(model, new AssessmentOptions { Expected = [.. expected] });
        return assessor.Assess(new Corpus(utterances)).Utterances;
    }

    private static double RefusedShare(IReadOnlyList<UtteranceAssessment> assessments) =>
        assessments.Average(assessment => assessment.Verdict == ReadingVerdict.Read ? 0 : 1);

    // Returns the median time to assess one recording, on one thread and with the model already loaded.
    private static double MedianMilliseconds(Bench bench, SpeechModel model, Corpus corpus)
    {
        var options = new AssessmentOptions { Lexicon = model.LoadLexicon(bench.DataPath("learners/lexicon.txt")) };
        var assessor = new Assessor(model, options);
        List<double> milliseconds = [];
        foreach (Utterance utterance in corpus.Utterances)
        {
            Waveform audio = utterance.Recording.Read();
            if (Math.Abs(audio.Duration - TimedSeconds) < TimedToleranceSeconds)
            {
                var stopwatch = Stopwatch.StartNew();
                assessor.Assess(audio, utterance.Text!);
                milliseconds.Add(stopwatch.Elapsed.TotalMilliseconds);
            }
        }

        milliseconds.Sort();
        return milliseconds[milliseconds.Count / 2];
    }
}
