using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Assessment;

/// <summary>How the <see cref="SegmentSvms"/> are trained.</summary>
internal enum SegmentSvmKind
{
    /// <summary>
    /// A least-squares SVM on the whole segment vector learns the ratings of all of a phone's examples, right or wrong. Examples
    /// of other phones count as poorly rated. The decision value estimates the rating minus the highest rating.
    /// </summary>
    Rated,

    /// <summary>
    /// As in Bolaños (2008), a hinge-loss SVM on the composite vector separates a phone's correct examples from those of the
    /// other phones. The decision value is the log-odds of the phone, by Platt scaling.
    /// </summary>
    Thesis,
}

/// <summary>Trains the <see cref="SegmentSvms"/> on rated readings, and cross-validates them over the speakers' folds.</summary>
internal sealed class SegmentSvmTrainer
{
    // A phone needs this many correct examples to have an SVM.
    private const int MinExamples = 10;

    private const int RatedRestExamples = 500, RatedSupportVectors = 300;
    private const float RatedCost = 3, RatingOfRest = 1;

    private const int ThesisRestExamples = 3000, ThesisOwnExamples = 700;
    private const float ThesisCost = 4, SmoTolerance = 0.1f;

    private const float RelativeGamma = 1;

    private readonly Example[] examples;
    private readonly KernelPoints points;
    private readonly SvmHyperparameters parameters;

    // Evenly spaced correct examples of all phones. Those that are not of an SVM's own phone stand for the rest.
    private readonly int[] restRows;

    private SegmentSvmTrainer(Example[] examples, Matrix projectedVectors, float cost, int restCount)
    {
        this.examples = examples;
        points = new KernelPoints(projectedVectors.View, isLinear: false);
        parameters = SvmHyperparameters.ScaledToData(points, cost, RelativeGamma);
        restRows = ClassExamples.EvenlySpaced(RowsWhere(examples, example => example.IsCorrect), restCount);
    }

    /// <summary>
    /// Returns the SVMs of all the speakers, and the readings with <see cref="PhoneFeature.SegmentSvm"/> from SVMs that were
    /// trained on the other folds. There are no SVMs if fewer than two phones have enough examples.
    /// </summary>
    /// <param name="readings">The readings, all of whose words must be rated.</param>
    /// <param name="kind">How to train.</param>
    /// <param name="phoneCount">The number of phones in the model.</param>
    /// <param name="workers">The threads among which the phones are divided.</param>
    public static (SegmentSvms? Svms, RatedReadingFeatures[] Readings) Train(
        RatedReadingFeatures[] readings, SegmentSvmKind kind, int phoneCount, Workers workers)
    {
        Example[] examples = [.. readings.SelectMany(ExamplesOf)];
        ILookup<int, int> correctRows = RowsWhere(examples, example => example.IsCorrect).ToLookup(row => examples[row].Phone);
        int[] phones = [.. Enumerable.Range(0, phoneCount).Where(phone => correctRows[phone].Count() >= MinExamples)];
        if (phones.Length < 2)
        {
            return (null, readings);
        }

        int length = examples[0].Features.SegmentVector.Length;
        int compositeLength = length - SegmentVectors.TimingLength - phoneCount;
        var vectors = Matrix.FromRows(examples.Select(example => example.Features.SegmentVector), length);
        int[][] classes = Array.ConvertAll(phones, phone => correctRows[phone].ToArray());
        bool isRated = kind == SegmentSvmKind.Rated;
        FeatureProjection metric = isRated
            ? SegmentMetric.OfAllGroups(vectors, classes, compositeLength)
            : SegmentMetric.OfComposite(vectors, classes, compositeLength);
        SegmentSvmTrainer trainer = isRated
            ? new(examples, metric.Apply(vectors), RatedCost, RatedRestExamples)
            : new(examples, metric.Apply(vectors), ThesisCost, ThesisRestExamples);

        var svms = new BinarySvm[phones.Length];
        var heldOutDecisions = new float[examples.Length];
        workers.Progress.BeginStage("Training machines", phones.Length);
        workers.ForEach(phones.Length, index =>
        {
            svms[index] = isRated
                ? trainer.TrainRated(phones[index], heldOutDecisions, workers.SingleThreaded)
                : trainer.TrainAsInThesis(phones[index], heldOutDecisions, workers.SingleThreaded);
            workers.Progress.Advance(1);
        });

        var result = new SegmentSvms(metric, SupportVectorStore.Create(trainer.points, svms), phones);
        return (result, WithFeature(readings, heldOutDecisions));
    }

    private static IEnumerable<Example> ExamplesOf(RatedReadingFeatures reading) =>
        reading.Features.Phones.Zip(reading.PhoneRatings, (phone, rating) =>
            new Example(phone, rating, (float)reading.Words[phone.Aligned.Word].Score!.Value, reading.Fold));

    private static int[] RowsWhere(Example[] examples, Func<Example, bool> condition) =>
        [.. Enumerable.Range(0, examples.Length).Where(row => condition(examples[row]))];

    // The values are those of all the readings' phones, one reading after another.
    private static RatedReadingFeatures[] WithFeature(RatedReadingFeatures[] readings, float[] values)
    {
        int row = 0;
        return Array.ConvertAll(readings, reading =>
        {
            PhoneFeatures[] phones =
                Array.ConvertAll(reading.Features.Phones, phone => phone.With(PhoneFeature.SegmentSvm, values[row++]));
            return reading with { Features = reading.Features with { Phones = phones } };
        });
    }

    // Trains one phone's SVM, and writes the held-out decisions of that phone's examples.
    private BinarySvm TrainRated(int phone, float[] heldOutDecisions, Workers workers)
    {
        int[] ownRows = RowsWhere(examples, example => example.Phone == phone);
        int[] rows = [.. ownRows, .. restRows.Where(row => examples[row].Phone != phone)];
        float TargetOf(Example example) =>
            (example.Phone == phone ? example.MeanRating : RatingOfRest) - PronunciationScores.MaxPhoneScore;

        var problem = new LeastSquaresSvm(points, rows, row => TargetOf(examples[row]), parameters, RatedSupportVectors);
        (BinarySvm svm, float[] estimates) = problem.CrossValidate(row => examples[row].Fold, workers);
        foreach ((int row, float estimate) in ownRows.Zip(estimates))
        {
            heldOutDecisions[row] = estimate;
        }

        return svm;
    }

    // Trains one phone's SVM, and writes the held-out decisions of that phone's examples, to which its sigmoid is also fitted.
    private BinarySvm TrainAsInThesis(int phone, float[] heldOutDecisions, Workers workers)
    {
        int[] ownRows = RowsWhere(examples, example => example.Phone == phone);
        int[] positive = ClassExamples.EvenlySpaced([.. ownRows.Where(row => examples[row].IsCorrect)], ThesisOwnExamples);
        int[] negative = [.. restRows.Where(row => examples[row].Phone != phone)];
        var trainer = new BinarySvmTrainer(points, new SvmSettings { Tolerance = SmoTolerance }, workers);

        Dictionary<int, float> decisionOfRow = [];
        foreach (IGrouping<int, int> fold in ownRows.Concat(negative).GroupBy(row => examples[row].Fold))
        {
            int[] WithoutFold(int[] rows) => [.. rows.Where(row => examples[row].Fold != fold.Key)];
            BinarySvm foldSvm = trainer.Train(WithoutFold(positive), WithoutFold(negative), parameters);
            foreach ((int row, float decision) in fold.Zip(trainer.DecisionValues(foldSvm, [.. fold])))
            {
                decisionOfRow[row] = decision;
            }
        }

        float[] DecisionsOf(int[] rows) => Array.ConvertAll(rows, row => decisionOfRow[row]);
        var sigmoid = PlattSigmoid.Fit(DecisionsOf(positive), DecisionsOf(negative));
        foreach (int row in ownRows)
        {
            heldOutDecisions[row] = -sigmoid.LogOddsAgainst(decisionOfRow[row]);
        }

        // The log-odds are linear in the decision value, so the sigmoid moves into the coefficients and the bias.
        BinarySvm svm = trainer.Train(positive, negative, parameters);
        return svm with
        {
            Coefficients = Array.ConvertAll(svm.Coefficients, coefficient => -sigmoid.Slope * coefficient),
            Bias = -sigmoid.LogOddsAgainst(svm.Bias),
        };
    }

    /// <summary>A phone of a training reading, with its own rating, its word's rating and its speaker's fold.</summary>
    private sealed record Example(PhoneFeatures Features, float Rating, float WordRating, int Fold)
    {
        public int Phone => Features.Aligned.Phone;

        public bool IsCorrect => Rating >= (float)RatedUtterance.MinCorrectRating;

        /// <summary>The mean of the two ratings on the scale of phones.</summary>
        public float MeanRating => (Rating + (WordRating / RatedReadingFeatures.WordToPhoneScale)) / 2;
    }
}
