using MathNet.Numerics.Statistics;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.Execution;
using static Sonant.Benchmarks.MarkdownTable;

namespace Sonant.Benchmarks;

/// <summary>
/// Table <c>evidence</c>: how well each feature of a phone predicts experts' ratings of pronunciation, as in Bolaños (2008). The
/// features are extracted once, and each row trains the two regression SVMs on a subset of them.
/// </summary>
internal static class PhoneFeatureTable
{
    private const int ResampleCount = 1000;

    // The first row is the baseline. The second shows how much of the segment SVMs' gain their timing alone would give.
    private static readonly (string Name, PhoneFeatureSet Features)[] Subsets =
    [
        ("GOP", new([PhoneFeature.Gop])),
        ("GOP, duration and mean pause", new([PhoneFeature.Gop, PhoneFeature.LogDuration])),
        ("graph posteriors", new([PhoneFeature.GraphPosterior])),
        ("frame SVMs", new([PhoneFeature.FrameSvmCompetitors])),
        ("segment SVMs, the thesis's", new([PhoneFeature.SegmentSvm], SegmentSvmKind.Thesis)),
        ("segment SVMs, ours", new([PhoneFeature.SegmentSvm])),
        ("four features, the thesis's segment SVMs", PhoneFeatureSet.Thesis),
        ("four features, our segment SVMs", new(PhoneFeatureSet.Thesis.Features)),
        ("all twelve", PhoneFeatureSet.All),
    ];

    public static void Print(Experiment experiment)
    {
        (RatedSet ratedTraining, RatedSet ratedTest) = experiment.RatedSets;
        experiment.RequireLexicon();
        SpeechModel sat = experiment.Train("sat").Load();
        var workers = new Workers(0);
        AssessmentSetup setup = AssessRecipe.SetupOf(sat.Contents);
        (LearnerModels learnerModels, RatedReadingFeatures[] training) = new LearnerModelTrainer(setup, 0, [], workers).Train(
            ratedTraining.Set.Corpus, RatingFile.Load(ratedTraining.RatingsPath));

        IReadOnlyList<RatedWord> ratings = RatingFile.Load(ratedTest.RatingsPath);
        (Utterance Utterance, ReadingPrompt Prompt)[] dev = new PromptTable(ratings, sat.Acoustics.Hmms.Phones, [])
            .PromptsFor(ratedTest.Set.Corpus.Utterances, _ => { });
        var devFeatures = new ReadingFeatures[dev.Length];
        workers.ForEach(dev.Length, () => new PhoneFeatureExtractor(setup, learnerModels), (i, extractor) =>
        {
            (Utterance utterance, ReadingPrompt prompt) = dev[i];
            Waveform audio = utterance.Recording.Read(sat.SampleRate);
            AlignedReading reading = extractor.Align(utterance, audio, prompt.Text)!;
            devFeatures[i] = extractor.Extract(reading, prompt.Text);
        });

        Dictionary<string, string> speakerOf =
            dev.ToDictionary(reading => reading.Utterance.Id, reading => reading.Utterance.Speaker);
        RatedWord[] reference = [.. dev.SelectMany(reading => reading.Prompt.TableRows!)];
        int[][] resamples = ResampleSpeakers(reference, speakerOf);
        double[]? baselineRates = null;

        PrintHeader(["Features", .. AssessmentTable.AgreementColumns, "Fall in EER, 95% interval"]);
        foreach ((string name, PhoneFeatureSet subset) in Subsets)
        {
            int phoneCount = sat.Acoustics.Hmms.Phones.Count;
            PrintAgreement(name, ScoreRegressorTraining.Train(training, subset, phoneCount, workers).Regressor.Predict);
        }

        PrintAgreement("GOP, untrained", PronunciationScores.FromGop);

        // The verdict on the whole text is not applied, because it would use features outside the subset.
        void PrintAgreement(string name, Func<ReadingFeatures, PronunciationScores> predict)
        {
            RatedWord[] predicted =
                [.. dev.SelectMany((reading, i) => ToRatedWords(reading.Prompt, devFeatures[i], predict(devFeatures[i])))];
            double[] rates = [.. resamples.AsParallel().AsOrdered().Select(words => EqualErrorRate(reference, predicted, words))];
            string interval = baselineRates is null ? "" : IntervalOfFall(baselineRates, rates);
            baselineRates ??= rates;
            PrintRow([name, .. AssessmentTable.AgreementCells(Scoring.Pronunciation(ratings, predicted)), interval]);
        }
    }

    // Returns the indices of the rated words of each bootstrap sample of speakers that has both correct and wrong words.
    private static int[][] ResampleSpeakers(RatedWord[] reference, Dictionary<string, string> speakerOf)
    {
        IEnumerable<int> ratedWords = Enumerable.Range(0, reference.Length).Where(i => reference[i].Score is not null);
        int[][] speakers = [.. ratedWords.GroupBy(i => speakerOf[reference[i].Utterance]).Select(words => words.ToArray())];
        var random = new Random(0);
        IEnumerable<int[]> resamples = Enumerable.Range(0, ResampleCount)
            .Select(_ => random.GetItems(speakers, speakers.Length).SelectMany(words => words).ToArray());
        return [.. resamples.Where(words => words.DistinctBy(i => IsCorrect(reference[i])).Count() == 2)];
    }

    private static bool IsCorrect(RatedWord word) => word.Score >= PronunciationAgreement.MinCorrectRating;

    private static double EqualErrorRate(RatedWord[] reference, RatedWord[] predicted, int[] words) =>
        DetectionMetrics.EqualErrorRate(
            DetectionMetrics.DetCurve([.. words.Select(i => (predicted[i].Score!.Value, IsCorrect(reference[i])))]));

    // The central 95% of the relative falls from the baseline's rate to another, on the same samples of speakers.
    private static string IntervalOfFall(double[] baselineRates, double[] rates)
    {
        double[] falls = [.. baselineRates.Zip(rates, (baseline, rate) => 1 - (rate / baseline)).Where(double.IsFinite)];
        return falls.Length > 0 ? $"{falls.Quantile(0.025):0%} to {falls.Quantile(0.975):0%}" : "";
    }

    // Puts the predicted scores in place of the experts' scores of the prompt's words. A skipped word scores 0.
    private static IEnumerable<RatedWord> ToRatedWords(ReadingPrompt prompt, ReadingFeatures features, PronunciationScores scores)
    {
        ILookup<int, double> phoneScoresByWord = features.Phones
            .Zip(scores.PhoneScores, (phone, score) => (phone.Aligned.Word, Score: (double)score))
            .ToLookup(phone => phone.Word, phone => phone.Score);
        return prompt.TableRows!.Select((word, wordIndex) => word with
        {
            Score = scores.WordScores.GetValueOrDefault(wordIndex),
            PhoneScores = [.. word.Phones.Select((_, phoneIndex) => phoneScoresByWord[wordIndex].ElementAtOrDefault(phoneIndex))],
        });
    }
}
