using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Tests.Assessment;

public sealed class SegmentSvmTests
{
    // Phones 2 to 4 are spoken, and each has its own axis of the composite vector. Phone 5 is never rated.
    private const int PhoneCount = 6, UnratedPhone = 5, CompositeLength = 3, FoldCount = 3;

    private readonly Random random = new(1);
    private readonly Workers workers = new(1);

    [Fact]
    public void ASegmentVectorHoldsThePartsMeansTheTimingAndTheLikelihoodRatios()
    {
        // Each frame's one feature is its number. A pause of 3 frames lies between phones of 6 and 3 frames.
        var features = new Matrix(12, 1, [.. Enumerable.Range(0, 12).Select(frame => (float)frame)]);
        var alignment = new Alignment([new(2, 0, 0, 6), new(0, -1, 6, 9), new(3, 1, 9, 12)], [1, 4, 6, 7, 8, 9, 10, 11, 12]);
        var vectors = new SegmentVectors(new AlignedReading(null!, features, alignment), [0, 2]);
        (double pause, double meanDuration) = (Math.Log(4), Math.Log(6 * 3) / 2);

        AssertClose(
            [0, 2, 4.5, Math.Log(6), 0, pause, meanDuration, pause / 2, Math.Asinh(-2), Math.Asinh(-1), 0, Math.Asinh(1)],
            vectors.VectorOf(0, [-30, -24, -18, -12]));
        AssertClose(
            [9, 10, 11, Math.Log(3), pause, 0, meanDuration, pause / 2, Math.Asinh(-6), Math.Asinh(-4), Math.Asinh(-2), 0],
            vectors.VectorOf(1, [-30, -24, -18, -12]));

        static void AssertClose(double[] expected, float[] actual) =>
            Assert.Equal(expected, actual.Select(value => (double)value), (one, other) => Math.Abs(one - other) < 1e-5);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void APhoneScoresHigherThanItsSubstitutesBothHeldOutAndOnNewReadings(bool isThesis)
    {
        SegmentSvmKind kind = isThesis ? SegmentSvmKind.Thesis : SegmentSvmKind.Rated;

        (SegmentSvms? svms, RatedReadingFeatures[] heldOut) = SegmentSvmTrainer.Train(Readings(30), kind, PhoneCount, workers);
        RatedReadingFeatures[] unseen =
            [.. Readings(10).Select(reading => reading with { Features = svms!.Measure(reading.Features) })];

        // The thesis's SVMs give log-odds, and the others give the rating minus 2.
        float threshold = isThesis ? 0 : -0.6f;
        Assert.All([heldOut, unseen], readings =>
        {
            IEnumerable<bool> isRight = readings.SelectMany(reading => reading.Features.Phones.Zip(
                reading.PhoneRatings, (phone, rating) => (phone[PhoneFeature.SegmentSvm] > threshold) == (rating == 2)));
            Assert.InRange(isRight.Average(right => right ? 1 : 0), 0.97, 1);
        });
        ReadingFeatures unrated = unseen[0].Features with { Phones = [Phone(UnratedPhone, said: 2, word: 0)] };
        Assert.Equal(0, svms!.Measure(unrated).Phones[0][PhoneFeature.SegmentSvm]);
    }

    [Fact]
    public void AFoldsFeatureDoesNotDependOnItsOwnWordsRatings()
    {
        RatedReadingFeatures[] readings = Readings(15);
        RatedReadingFeatures[] altered = Array.ConvertAll(readings, reading => reading.Fold == 0
            ? reading with { Words = [.. reading.Words.Select(word => word with { Score = 10 - word.Score })] }
            : reading);
        float[] FeatureOf(RatedReadingFeatures[] training, int fold) =>
        [
            .. from reading in SegmentSvmTrainer.Train(training, SegmentSvmKind.Rated, PhoneCount, workers).Readings
               where reading.Fold == fold
               from phone in reading.Features.Phones
               select phone[PhoneFeature.SegmentSvm],
        ];
        static bool AreClose(float one, float other) => Math.Abs(one - other) < 1e-3;

        Assert.Equal(FeatureOf(readings, 0), FeatureOf(altered, 0), AreClose);
        Assert.NotEqual(FeatureOf(readings, 1), FeatureOf(altered, 1), AreClose);
    }

    [Fact]
    public void ARegressorOfTheThesisIgnoresEveryOtherMeasurement()
    {
        ScoreRegressor regressor =
            ScoreRegressorTraining.Train(Readings(6), PhoneFeatureSet.Thesis, PhoneCount, workers).Regressor;
        ReadingFeatures reading = Readings(1)[0].Features;
        ReadingFeatures bare = PhoneFeatureSet.Thesis.ZeroOthers(reading);
        foreach (ref PhoneFeatures phone in bare.Phones.AsSpan())
        {
            phone = phone with { SegmentVector = [.. phone.SegmentVector.Select((value, i) => i < CompositeLength ? value : 0)] };
        }

        Assert.Equal(regressor.Predict(reading).PhoneScores, regressor.Predict(bare).PhoneScores);
        Assert.Equal(regressor.Predict(reading).WordScores, regressor.Predict(bare).WordScores);
    }

    // A reading has more words than one block of the kernel. Each word is one phone, and one in five is said as another.
    private RatedReadingFeatures[] Readings(int count) => [.. Enumerable.Range(0, count).Select(index =>
    {
        List<RatedWord> words = [];
        List<PhoneFeatures> phones = [];
        for (int word = 0; word < Panel.Width + 3; word++)
        {
            int axis = random.Next(CompositeLength);
            bool isWrong = random.Next(5) == 0;
            int saidAxis = isWrong ? (axis + random.Next(1, CompositeLength)) % CompositeLength : axis;
            phones.Add(Phone(2 + axis, 2 + saidAxis, word));
            words.Add(new RatedWord($"u{index}", word, "word", ["phone"], isWrong ? 3 : 10, [isWrong ? 0 : 2]));
        }

        var features = new ReadingFeatures([.. phones], [], 100, random.Normal(), random.Normal());
        return new RatedReadingFeatures(null!, [.. words], features, index % FoldCount);
    })];

    // All values are noise, but for the one that tells which phone was said.
    private PhoneFeatures Phone(int expected, int said, int word)
    {
        float[] Noise(int length) => [.. Enumerable.Range(0, length).Select(_ => random.Normal())];
        float[] vector = Noise(CompositeLength + SegmentVectors.TimingLength + PhoneCount);
        vector[said - 2] += 8;
        return new PhoneFeatures(new AlignedPhone(expected, word, 0, 3), Noise(ReadingFeatures.PhoneFeatureCount), said, vector);
    }
}
