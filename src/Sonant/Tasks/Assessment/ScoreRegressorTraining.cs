using System.Numerics.Tensors;
using Sonant.Evaluation;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Assessment;

/// <summary>Fits a <see cref="ScoreRegressor"/> to ratings. The words' machine learns from phone scores of held-out speakers.</summary>
internal static class ScoreRegressorTraining
{
    private const int PhoneSupportVectors = 800, WordSupportVectors = 300;

    // A phone's norms lean on those of all phones, as if by this many of its own.
    private const int PriorCount = 20;

    public static (ScoreRegressor Combiner, HeldOutCorrelations Validity) Train(RatedReadingFeatures[] all, int phoneCount, Workers workers)
    {
        // A reading is of use if all of the words that were heard in it are rated.
        RatedReadingFeatures[] readings =
            [.. all.Where(each => each.Features.Phones.Length > 0
                && each.Features.Phones.All(phone => each.Words[phone.Aligned.Word].Score is not null))];
        if (readings.DistinctBy(each => each.Fold).Count() < 2)
        {
            throw new InputException(
                "the ratings",
                "too few recordings have all of their words rated and heard",
                "check that they go with this corpus");
        }

        float[] ratings = [.. readings.SelectMany(each => each.PhoneRatings)];
        Matrix norms = EstimatePhoneMeans([.. readings.SelectMany(each => each.Features.Phones)], ratings, phoneCount);
        ScoreRegressorInputs[] inputs = [.. readings.Select(each => new ScoreRegressorInputs(each.Features, norms))];
        workers.Progress.BeginStage("Fitting the ratings", 1);
        (SvmRegressor ofPhones, float[] phoneScores) = LeastSquaresSvm.Fit(
            Matrix.FromRows(inputs.SelectMany(each => each.PhoneVectors()), ScoreRegressorInputs.PhoneDimension),
            ratings,
            [.. readings.SelectMany(each => each.Features.Phones.Select(_ => each.Fold))],
            PhoneSupportVectors,
            workers);
        TensorPrimitives.Clamp(phoneScores, 0, 2, phoneScores);

        (List<float[]> rows, List<float> wordRatings, List<int> folds, int first) = ([], [], [], 0);
        foreach ((RatedReadingFeatures reading, ScoreRegressorInputs input) in readings.Zip(inputs))
        {
            rows.AddRange(input.WordVectors(phoneScores[first..(first += reading.Features.Phones.Length)]));
            wordRatings.AddRange(input.WordIndices.Select(word => (float)reading.Words[word].Score!.Value));
            folds.AddRange(input.WordIndices.Select(_ => reading.Fold));
        }

        (SvmRegressor ofWords, float[] wordScores) =
            LeastSquaresSvm.Fit(Matrix.FromRows(rows, ScoreRegressorInputs.WordDimension), [.. wordRatings], [.. folds], WordSupportVectors, workers);
        var validity = new HeldOutCorrelations(Correlation(ratings, phoneScores), Correlation(wordRatings, wordScores));
        return (new ScoreRegressor(norms, ofPhones, ofWords), validity);
    }

    private static float Correlation(IEnumerable<float> ratings, float[] scores) =>
        (float)(PronunciationAgreement.MeasureAgreement([.. ratings.Zip(scores, (x, y) => ((double)x, (double)y))]).Correlation ?? 0);

    private static Matrix EstimatePhoneMeans(PhoneFeatures[] examples, float[] ratings, int phoneCount)
    {
        (var norms, var counts, var all) =
            (new Matrix(phoneCount, ReadingFeatures.PhoneFeatureCount + 1), new int[phoneCount], new float[ReadingFeatures.PhoneFeatureCount + 1]);
        foreach ((PhoneFeatures phone, float rating) in examples.Zip(ratings))
        {
            float[] values = [.. ScoreRegressorInputs.CompressedFeatures(phone), rating];
            TensorPrimitives.Add(norms[phone.Aligned.Phone], values, norms[phone.Aligned.Phone]);
            TensorPrimitives.MultiplyAdd(values, (float)PriorCount / examples.Length, all, all);
            counts[phone.Aligned.Phone]++;
        }

        for (int phone = 0; phone < phoneCount; phone++)
        {
            TensorPrimitives.AddMultiply(norms[phone], all, 1f / (counts[phone] + PriorCount), norms[phone]);
        }

        return norms;
    }
}
