using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>
/// Builds the input vectors of a <see cref="ScoreRegressor"/> for one reading. A phone's vector also holds the mean features of
/// its neighbours, its word and the utterance, since one phone's features are noisy and errors tend to occur together. Stored
/// models rely on the layout of the vectors.
/// </summary>
internal sealed class ScoreRegressorInputs
{
    /// <summary>The length of each of the <see cref="PhoneVectors"/>.</summary>
    public static readonly int PhoneDimension = (4 * ReadingFeatures.PhoneFeatureCount) + 6;

    /// <summary>The length of each of the <see cref="WordVectors"/>.</summary>
    public static readonly int WordDimension = (2 * ReadingFeatures.PhoneFeatureCount) + 5;

    private readonly ReadingFeatures reading;
    private readonly Matrix phoneMeans;

    // Each phone's compressed features, minus the training means of that phone.
    private readonly float[][] centredFeatures;
    private readonly float[] utteranceMean;

    // The indices into reading.Phones of each word that has measured phones.
    private readonly int[][] phonesOfWord;

    /// <param name="reading">The features of the reading.</param>
    /// <param name="phoneMeans">The <see cref="ScoreRegressor.PhoneMeans"/>.</param>
    public ScoreRegressorInputs(ReadingFeatures reading, Matrix phoneMeans)
    {
        this.reading = reading;
        this.phoneMeans = phoneMeans;
        centredFeatures = Array.ConvertAll(reading.Phones, CentredFeatures);
        int[] allPhones = [.. Enumerable.Range(0, reading.Phones.Length)];
        utteranceMean = MeanFeatures(allPhones);
        phonesOfWord = [.. allPhones.GroupBy(phone => reading.Phones[phone].Aligned.Word).Select(word => word.ToArray())];
    }

    /// <summary>The index in the text of the word that each of the <see cref="WordVectors"/> describes.</summary>
    public IEnumerable<int> WordIndices => phonesOfWord.Select(word => reading.Phones[word[0]].Aligned.Word);

    /// <summary>
    /// Returns a phone's features with their long tails compressed by asinh. The log-likelihood is left as it is, since it is far
    /// from 0 and has no long tail.
    /// </summary>
    public static IEnumerable<float> CompressedFeatures(PhoneFeatures phone) =>
        phone.Values.Select((value, feature) => feature == (int)PhoneFeature.LogLikelihood ? value : MathF.Asinh(value));

    /// <summary>Returns a vector for each of <see cref="ReadingFeatures.Phones"/>.</summary>
    public IEnumerable<float[]> PhoneVectors()
    {
        foreach (int[] word in phonesOfWord)
        {
            float[] wordMean = MeanFeatures(word);
            foreach (int phone in word)
            {
                int[] neighbours =
                    [.. new[] { phone - 1, phone + 1 }.Where(other => other >= 0 && other < reading.Phones.Length)];
                float meanRating = phoneMeans[reading.Phones[phone].Aligned.Phone][^1];
                float isWordInitial = phone == word[0] ? 1 : 0;
                float isWordFinal = phone == word[^1] ? 1 : 0;
                yield return
                [
                    .. centredFeatures[phone], .. MeanFeatures(neighbours), .. wordMean, .. utteranceMean,
                    meanRating, MathF.Log(word.Length), isWordInitial, isWordFinal,
                    reading.PhoneLoopDeficit, reading.MeanLogPause,
                ];
            }
        }
    }

    /// <summary>Returns a vector for each word that has measured phones, given the predicted scores of all the phones.</summary>
    public IEnumerable<float[]> WordVectors(float[] phoneScores)
    {
        foreach (int[] word in phonesOfWord)
        {
            float[] scoresInWord = Array.ConvertAll(word, phone => phoneScores[phone]);
            yield return
            [
                .. MeanFeatures(word), .. utteranceMean,
                scoresInWord.Average(), scoresInWord.Min(), scoresInWord.Max(), phoneScores.Average(), MathF.Log(word.Length),
            ];
        }
    }

    private float[] CentredFeatures(PhoneFeatures phone) =>
        [.. CompressedFeatures(phone).Select((value, feature) => value - phoneMeans[phone.Aligned.Phone, feature])];

    // The mean over no phones is 0.
    private float[] MeanFeatures(int[] phones)
    {
        var mean = new float[ReadingFeatures.PhoneFeatureCount];
        for (int feature = 0; feature < mean.Length; feature++)
        {
            mean[feature] = phones.Sum(phone => centredFeatures[phone][feature]) / Math.Max(1, phones.Length);
        }

        return mean;
    }
}
