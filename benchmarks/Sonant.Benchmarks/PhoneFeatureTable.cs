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
    private static readonly (string Name, PhoneFeature[] Features)[] Subsets =
    [
        ("GOP", [PhoneFeature.Gop]),
        ("graph posteriors", [PhoneFeature.GraphPosterior]),
        ("segment SVMs", [PhoneFeature.SegmentSvm]),
        ("frame SVMs", [PhoneFeature.FrameSvmCompetitors]),
        ("these four",
            [PhoneFeature.Gop, PhoneFeature.GraphPosterior, PhoneFeature.SegmentSvm, PhoneFeature.FrameSvmCompetitors]),
        ("all", Enum.GetValues<PhoneFeature>()),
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

        PrintHeader(["Features", .. AssessmentTable.AgreementColumns]);
        PrintAgreement("GOP, untrained", PronunciationScores.FromGop);
        foreach ((string name, PhoneFeature[] subset) in Subsets)
        {
            RatedReadingFeatures[] masked =
                [.. training.Select(reading => reading with { Features = KeepOnly(subset, reading.Features) })];
            ScoreRegressor regressor = ScoreRegressorTraining.Train(masked, sat.Acoustics.Hmms.Phones.Count, workers).Regressor;
            PrintAgreement(name, features => regressor.Predict(KeepOnly(subset, features)));
        }

        // The verdict on the whole text is not applied, because it would use features outside the subset.
        void PrintAgreement(string name, Func<ReadingFeatures, PronunciationScores> predict)
        {
            IEnumerable<RatedWord> predicted =
                dev.SelectMany((reading, i) => ToRatedWords(reading.Prompt, devFeatures[i], predict(devFeatures[i])));
            PrintRow([name, .. AssessmentTable.AgreementCells(Scoring.Pronunciation(ratings, [.. predicted]))]);
        }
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

    // Sets the other phone features to zero, and also the features of the whole reading. The full set changes nothing.
    private static ReadingFeatures KeepOnly(PhoneFeature[] subset, ReadingFeatures features)
    {
        if (subset.Length == ReadingFeatures.PhoneFeatureCount)
        {
            return features;
        }

        return features with
        {
            Phones = [.. features.Phones.Select(phone => phone with { Values = [.. phone.Values.Select(Mask)] })],
            PhoneLoopDeficit = 0,
            MeanLogPause = 0,
        };

        float Mask(float value, int feature) => subset.Contains((PhoneFeature)feature) ? value : 0;
    }
}
