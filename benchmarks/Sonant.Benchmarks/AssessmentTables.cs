using System.Diagnostics;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.Execution;
using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks;

/// <summary>The tables of pronunciation scoring.</summary>
internal static class AssessmentTables
{
    private static readonly string[] Columns =
        ["Word EER", "Detection error", "Word correlation", "Phone correlation", "Phone MSE"];

    public static void Models(Bench bench)
    {
        (string model, string dev, string ratings) =
            (bench.Work("assess.sonant"), bench.Wav("learners/dev"), bench.Data("learners/dev.scores.tsv"));
        Cost training = Bench.Sonant(
            "train", bench.Wav("learners/train"), "--recipe", "assess", "--from", bench.Model("sat"), "-o", model,
            "--scores", bench.Data("learners/train.scores.tsv"));
        Header(["Model", .. Columns, "Own text refused", "Other text refused", "5 s take"]);
        IReadOnlyList<RatedWord> reference = RatingFile.Load(ratings);
        (string Name, string[] Option)[] models =
            [("bundled, uncalibrated", []), ("`sat`, uncalibrated", ["--model", bench.Model("sat")]),
                ("`assess`, from `sat`", ["--model", model])];
        foreach ((string name, string[] option) in models)
        {
            Bench.Sonant(["assess", dev, "--expected", ratings, "-o", bench.Work("scores.tsv"), .. option]);
            SpeechModel loaded = option is [_, var path] ? SpeechModel.Load(path) : SpeechModel.English;
            Row(
            [
                name, .. Cells(Scoring.Pronunciation(reference, RatingFile.Load(bench.Work("scores.tsv")))),
                .. Refusals(loaded, Corpus.Load(dev), reference), $"{Milliseconds(bench, loaded, Corpus.Load(dev)):0} ms",
            ]);
        }

        Console.WriteLine($"\nTraining: {training}, for a file of {new FileInfo(model).Length / 1e6:0} MB.");
    }

    // The evidence is gathered once. Each row trains the two machines on a part of it.
    public static void Clues(Bench bench)
    {
        (SpeechModel sat, var workers) = (SpeechModel.Load(bench.Model("sat")), new Workers(0));
        AssessmentSetup setting = AssessRecipe.SetupOf(sat.Contents);
        (LearnerModels judges, RatedReadingFeatures[] training) = new LearnerModelTrainer(setting, 0, [], workers)
            .Train(Corpus.Load(bench.Wav("learners/train")), RatingFile.Load(bench.Data("learners/train.scores.tsv")));
        IReadOnlyList<RatedWord> reference = RatingFile.Load(bench.Data("learners/dev.scores.tsv"));
        (Utterance Utterance, ReadingPrompt Prompt)[] dev =
            new PromptTable(reference, sat.Acoustics.Hmms.Phones, [])
                .PromptsFor(Corpus.Load(bench.Wav("learners/dev")).Utterances, _ => { });
        var exams = new (AlignedReading Hearing, ReadingFeatures Evidence)[dev.Length];
        workers.ForEach(dev.Length, () => new PhoneFeatureExtractor(setting, judges), (i, examiner) =>
        {
            AlignedReading hearing =
                examiner.Align(dev[i].Utterance, dev[i].Utterance.Recording.Read(sat.SampleRate), dev[i].Prompt.Text)!;
            exams[i] = (hearing, examiner.Extract(hearing, dev[i].Prompt.Text));
        });

        Header(["Evidence", .. Columns]);
        Report("GOP, untrained", PronunciationScores.FromGop);
        (string Name, PhoneFeature[] Kept)[] choices =
        [
            ("GOP", [PhoneFeature.Gop]), ("graph posteriors", [PhoneFeature.GraphPosterior]), ("segment SVMs", [PhoneFeature.SegmentSvm]),
            ("frame SVMs", [PhoneFeature.FrameSvmCompetitors]),
            ("these four", [PhoneFeature.Gop, PhoneFeature.GraphPosterior, PhoneFeature.SegmentSvm, PhoneFeature.FrameSvmCompetitors]), ("all", Enum.GetValues<PhoneFeature>()),
        ];
        foreach ((string name, PhoneFeature[] kept) in choices)
        {
            RatedReadingFeatures[] masked = [.. training.Select(each => each with { Features = Only(kept, each.Features) })];
            ScoreRegressor combiner = ScoreRegressorTraining.Train(masked, sat.Acoustics.Hmms.Phones.Count, workers).Combiner;
            Report(name, evidence => combiner.Predict(Only(kept, evidence)));
        }

        // Without the test of the whole text, which uses more evidence. A skipped word has 0.
        void Report(string name, Func<ReadingFeatures, PronunciationScores> mark)
        {
            IEnumerable<RatedWord> scored =
                from each in dev.Zip(exams)
                let marks = mark(each.Second.Evidence)
                let phones = each.Second.Evidence.Phones.Zip(marks.PhoneScores)
                    .ToLookup(pair => pair.First.Aligned.Word, pair => (double)pair.Second)
                from word in each.First.Prompt.TableRows!.Index()
                select word.Item with
                {
                    Score = marks.WordScores.GetValueOrDefault(word.Index),
                    PhoneScores = [.. word.Item.Phones.Select((_, at) => phones[word.Index].ElementAtOrDefault(at))],
                };
            Row([name, .. Cells(Scoring.Pronunciation(reference, [.. scored]))]);
        }
    }

    private static ReadingFeatures Only(PhoneFeature[] kept, ReadingFeatures evidence) => kept.Length == ReadingFeatures.PhoneFeatureCount ? evidence : evidence with
    {
        Phones =
            [.. evidence.Phones.Select(
                phone => phone with { Values = [.. phone.Values.Select((clue, i) => kept.Contains((PhoneFeature)i) ? clue : 0)] })],
        PhoneLoopDeficit = 0,
        MeanLogPause = 0,
    };

    private static string[] Cells(PronunciationAgreement score) =>
    [
        $"{score.EqualErrorRate:0.0}", $"{score.DetectionErrorRate:0.0}", $"{score.Words.Correlation:0.000}",
        $"{score.Phones!.Correlation:0.000}", $"{score.Phones.MeanSquaredError:0.000}",
    ];

    // Of every fourth recording: with its own words if they are rated 7 or more on average, and with another recording's.
    private static string[] Refusals(SpeechModel model, Corpus corpus, IReadOnlyList<RatedWord> ratings)
    {
        Utterance[] some = [.. corpus.Utterances.Where((_, i) => i % 4 == 1)];
        ILookup<string, RatedWord> words = ratings.ToLookup(word => word.Utterance);
        IReadOnlyList<UtteranceAssessment> Assess(IEnumerable<Utterance> utterances, IEnumerable<RatedWord> expected) =>
            new Assessor(model, new AssessmentOptions { Expected = [.. expected] }).Assess(new Corpus(utterances)).Utterances;
        static string Refused(IReadOnlyList<UtteranceAssessment> all) =>
            $"{all.Average(each => each.Verdict == ReadingVerdict.Read ? 0 : 1):0.0%}";
        IReadOnlyList<UtteranceAssessment> others = Assess(
            some, some.SelectMany(
                (each, i) => words[some[(i + 37) % some.Length].Id].Select(word => word with { Utterance = each.Id })));
        return
        [
            Refused(Assess(some.Where(each => words[each.Id].Average(word => word.Score) >= 7), ratings)),
            $"{Refused(others)} (best {others.Max(each => each.Accuracy):0.0})",
        ];
    }

    // The median over the recordings that last about 5 s, on one thread.
    private static double Milliseconds(Bench bench, SpeechModel model, Corpus corpus)
    {
        var assessor =
            new Assessor(model, new AssessmentOptions { Lexicon = model.LoadLexicon(bench.Data("learners/lexicon.txt")) });
        double Time(Waveform audio, string text)
        {
            var clock = Stopwatch.StartNew();
            assessor.Assess(audio, text);
            return clock.Elapsed.TotalMilliseconds;
        }

        double[] times =
        [
            .. corpus.Utterances.Select(each => (Audio: each.Recording.Read(), each.Text))
                .Where(each => Math.Abs(each.Audio.Duration - 5) < 0.25).Select(each => Time(each.Audio, each.Text!)).Order(),
        ];
        return times[times.Length / 2];
    }
}
