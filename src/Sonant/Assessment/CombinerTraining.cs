using System.Numerics.Tensors;
using Sonant.Evaluation;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Assessment;

/// <summary>Fits a <see cref="Combiner"/> to ratings. The words' machine learns from phone scores of held-out speakers.</summary>
internal static class CombinerTraining
{
    private const int PhoneVectors = 800, WordVectors = 300;

    // A phone's norms lean on those of all phones, as if by this many of its own.
    private const int PriorPhones = 20;

    public static (Combiner Combiner, Validity Validity) Train(RatedReading[] all, int phones, Workers workers)
    {
        // A reading is of use if all of the words that were heard in it are rated.
        RatedReading[] readings =
            [.. all.Where(each => each.Evidence.Phones.Length > 0
                && each.Evidence.Phones.All(phone => each.Words[phone.Place.Word].Score is not null))];
        if (readings.DistinctBy(each => each.Fold).Count() < 2)
        {
            throw new InputException(
                "the ratings",
                "too few recordings have all of their words rated and heard",
                "check that they go with this corpus");
        }

        float[] ratings = [.. readings.SelectMany(each => each.PhoneRatings)];
        Matrix norms = Norms([.. readings.SelectMany(each => each.Evidence.Phones)], ratings, phones);
        CombinerInputs[] inputs = [.. readings.Select(each => new CombinerInputs(each.Evidence, norms))];
        workers.Meter.Begin("Fitting the ratings", 1);
        (Regressor ofPhones, float[] phoneScores) = LeastSquares.Fit(
            Matrix.OfRows(inputs.SelectMany(each => each.OfPhones()), CombinerInputs.PhoneWidth),
            ratings,
            [.. readings.SelectMany(each => each.Evidence.Phones.Select(_ => each.Fold))],
            PhoneVectors,
            workers);
        TensorPrimitives.Clamp(phoneScores, 0, 2, phoneScores);

        (List<float[]> rows, List<float> wordRatings, List<int> folds, int first) = ([], [], [], 0);
        foreach ((RatedReading reading, CombinerInputs input) in readings.Zip(inputs))
        {
            rows.AddRange(input.OfWords(phoneScores[first..(first += reading.Evidence.Phones.Length)]));
            wordRatings.AddRange(input.WordNumbers.Select(word => (float)reading.Words[word].Score!.Value));
            folds.AddRange(input.WordNumbers.Select(_ => reading.Fold));
        }

        (Regressor ofWords, float[] wordScores) =
            LeastSquares.Fit(Matrix.OfRows(rows, CombinerInputs.WordWidth), [.. wordRatings], [.. folds], WordVectors, workers);
        var validity = new Validity(Correlation(ratings, phoneScores), Correlation(wordRatings, wordScores));
        return (new Combiner(norms, ofPhones, ofWords), validity);
    }

    private static float Correlation(IEnumerable<float> ratings, float[] scores) =>
        (float)(PronunciationScore.Compare([.. ratings.Zip(scores, (x, y) => ((double)x, (double)y))]).Correlation ?? 0);

    private static Matrix Norms(PhoneEvidence[] seen, float[] ratings, int phones)
    {
        (var norms, var counts, var all) =
            (new Matrix(phones, Evidence.ClueCount + 1), new int[phones], new float[Evidence.ClueCount + 1]);
        foreach ((PhoneEvidence phone, float rating) in seen.Zip(ratings))
        {
            float[] values = [.. CombinerInputs.Squashed(phone), rating];
            TensorPrimitives.Add(norms[phone.Place.Phone], values, norms[phone.Place.Phone]);
            TensorPrimitives.MultiplyAdd(values, (float)PriorPhones / seen.Length, all, all);
            counts[phone.Place.Phone]++;
        }

        for (int phone = 0; phone < phones; phone++)
        {
            TensorPrimitives.AddMultiply(norms[phone], all, 1f / (counts[phone] + PriorPhones), norms[phone]);
        }

        return norms;
    }
}
