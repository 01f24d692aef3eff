using System.Numerics.Tensors;
using Sonant.Evaluation;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Assessment;

/// <summary>
/// Fits a <see cref="ScoreRegressor"/> to human ratings. The segment SVMs, the phone regressor and the word regressor are
/// trained in that order. Each learns from the earlier ones' outputs for held-out speakers, which are as noisy as a new
/// learner's will be.
/// </summary>
internal static class ScoreRegressorTraining
{
    private const int PhoneSupportVectors = 800, WordSupportVectors = 300;

    // A phone's means are smoothed towards the means over all phones, which count as this many examples.
    private const int PriorCount = 20;

    /// <summary>Returns the regressor, and how well its cross-validated scores correlate with the ratings.</summary>
    public static (ScoreRegressor Regressor, HeldOutCorrelations Correlations) Train(
        RatedReadingFeatures[] allReadings, PhoneFeatureSet featureSet, int phoneCount, Workers workers)
    {
        RatedReadingFeatures[] readings = [.. allReadings.Where(IsFullyRated)];
        if (readings.DistinctBy(reading => reading.Fold).Count() < 2)
        {
            throw new InputException(
                "the ratings",
                "too few recordings have all of their words rated and heard",
                "check that they go with this corpus");
        }

        SegmentSvms? segmentSvms = null;
        if (featureSet.Features.Contains(PhoneFeature.SegmentSvm))
        {
            (segmentSvms, readings) = SegmentSvmTrainer.Train(readings, featureSet.SegmentSvmKind, phoneCount, workers);
        }

        readings = Array.ConvertAll(readings, reading => reading with { Features = featureSet.ZeroOthers(reading.Features) });
        PhoneFeatures[] phones = [.. readings.SelectMany(reading => reading.Features.Phones)];
        float[] phoneRatings = [.. readings.SelectMany(reading => reading.PhoneRatings)];
        int[] phoneFolds = [.. readings.SelectMany(reading => Enumerable.Repeat(reading.Fold, reading.Features.Phones.Length))];
        Matrix phoneMeans = EstimatePhoneMeans(phones, phoneRatings, phoneCount);
        ScoreRegressorInputs[] inputs = [.. readings.Select(reading => new ScoreRegressorInputs(reading.Features, phoneMeans))];

        workers.Progress.BeginStage("Fitting the ratings", 1);
        var phoneVectors = Matrix.FromRows(inputs.SelectMany(input => input.PhoneVectors()), ScoreRegressorInputs.PhoneDimension);
        (SvmRegressor phoneRegressor, float[] phoneScores) =
            LeastSquaresSvm.Fit(phoneVectors, phoneRatings, phoneFolds, PhoneSupportVectors, workers);
        TensorPrimitives.Clamp(phoneScores, 0, PronunciationScores.MaxPhoneScore, phoneScores);

        (Matrix wordVectors, float[] wordRatings, int[] wordFolds) = WordExamples(readings, inputs, phoneScores);
        (SvmRegressor wordRegressor, float[] wordScores) =
            LeastSquaresSvm.Fit(wordVectors, wordRatings, wordFolds, WordSupportVectors, workers);

        var correlations = new HeldOutCorrelations(Correlation(phoneRatings, phoneScores), Correlation(wordRatings, wordScores));
        return (new ScoreRegressor(phoneMeans, phoneRegressor, wordRegressor) { SegmentSvms = segmentSvms }, correlations);
    }

    // A reading is usable if it has measured phones, and all their words are rated.
    private static bool IsFullyRated(RatedReadingFeatures reading) =>
        reading.Features.Phones.Length > 0
        && reading.Features.Phones.All(phone => reading.Words[phone.Aligned.Word].Score is not null);

    // The phone scores are those of all the readings, one reading after another.
    private static (Matrix Vectors, float[] Ratings, int[] Folds) WordExamples(
        RatedReadingFeatures[] readings, ScoreRegressorInputs[] inputs, float[] phoneScores)
    {
        List<float[]> vectors = [];
        List<float> ratings = [];
        List<int> folds = [];
        int firstPhone = 0;
        foreach ((RatedReadingFeatures reading, ScoreRegressorInputs input) in readings.Zip(inputs))
        {
            int endPhone = firstPhone + reading.Features.Phones.Length;
            vectors.AddRange(input.WordVectors(phoneScores[firstPhone..endPhone]));
            foreach (int word in input.WordIndices)
            {
                ratings.Add((float)reading.Words[word].Score!.Value);
                folds.Add(reading.Fold);
            }

            firstPhone = endPhone;
        }

        return (Matrix.FromRows(vectors, ScoreRegressorInputs.WordDimension), [.. ratings], [.. folds]);
    }

    // An undefined correlation counts as 0.
    private static float Correlation(float[] ratings, float[] scores) =>
        (float)(PronunciationAgreement.MeasureAgreement(
            [.. ratings.Zip(scores, (rating, score) => ((double)rating, (double)score))]).Correlation ?? 0);

    private static Matrix EstimatePhoneMeans(PhoneFeatures[] examples, float[] ratings, int phoneCount)
    {
        // The rows hold sums until the last loop turns them into means.
        var means = new Matrix(phoneCount, ReadingFeatures.PhoneFeatureCount + 1);
        var counts = new int[phoneCount];
        var priorSums = new float[means.ColumnCount];
        foreach ((PhoneFeatures example, float rating) in examples.Zip(ratings))
        {
            int phone = example.Aligned.Phone;
            float[] values = [.. ScoreRegressorInputs.CompressedFeatures(example), rating];
            TensorPrimitives.Add(means[phone], values, means[phone]);
            TensorPrimitives.MultiplyAdd(values, (float)PriorCount / examples.Length, priorSums, priorSums);
            counts[phone]++;
        }

        for (int phone = 0; phone < phoneCount; phone++)
        {
            TensorPrimitives.AddMultiply(means[phone], priorSums, 1f / (counts[phone] + PriorCount), means[phone]);
        }

        return means;
    }
}
