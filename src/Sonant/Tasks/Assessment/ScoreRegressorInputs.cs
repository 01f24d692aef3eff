using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>
/// What a <see cref="ScoreRegressor"/> sees of a reading. A phone is judged with its neighbours, its word and the whole utterance,
/// since one phone's evidence is noisy and errors come together. Stored models rely on the layout.
/// </summary>
internal sealed class ScoreRegressorInputs
{
    public static readonly int PhoneDimension = (4 * ReadingFeatures.PhoneFeatureCount) + 6, WordDimension = (2 * ReadingFeatures.PhoneFeatureCount) + 5;

    private readonly ReadingFeatures reading;
    private readonly Matrix phoneMeans;
    private readonly float[][] centredFeatures;
    private readonly float[] utteranceMean;
    private readonly int[][] phonesOfWord;

    public ScoreRegressorInputs(ReadingFeatures reading, Matrix phoneMeans)
    {
        (this.reading, this.phoneMeans) = (reading, phoneMeans);
        float[] Centred(PhoneFeatures phone) => [.. CompressedFeatures(phone).Select((clue, i) => clue - phoneMeans[phone.Aligned.Phone, i])];
        centredFeatures = Array.ConvertAll(reading.Phones, Centred);
        phonesOfWord = [.. Enumerable.Range(0, centredFeatures.Length).GroupBy(i => reading.Phones[i].Aligned.Word).Select(word => word.ToArray())];
        utteranceMean = MeanOf([.. Enumerable.Range(0, centredFeatures.Length)]);
    }

    /// <summary>The place in the text of each word that has evidence.</summary>
    public IEnumerable<int> WordIndices => phonesOfWord.Select(word => reading.Phones[word[0]].Aligned.Word);

    /// <summary>The clues with their long tails drawn in. A likelihood is far from 0 and has none.</summary>
    public static IEnumerable<float> CompressedFeatures(PhoneFeatures phone) =>
        phone.Values.Select((clue, i) => i == (int)PhoneFeature.LogLikelihood ? clue : MathF.Asinh(clue));

    public IEnumerable<float[]> PhoneVectors() =>
        from word in phonesOfWord
        let mean = MeanOf(word)
        from i in word
        select (float[])
        [
            .. centredFeatures[i], .. MeanOf([.. new[] { i - 1, i + 1 }.Where(other => other >= 0 && other < centredFeatures.Length)]),
            .. mean, .. utteranceMean,
            phoneMeans[reading.Phones[i].Aligned.Phone][^1], MathF.Log(word.Length), i == word[0] ? 1 : 0, i == word[^1] ? 1 : 0,
            reading.PhoneLoopDeficit, reading.MeanLogPause,
        ];

    /// <summary>Given the scores of the phones.</summary>
    public IEnumerable<float[]> WordVectors(float[] phoneScores) =>
        from word in phonesOfWord
        let own = Array.ConvertAll(word, i => phoneScores[i])
        select (float[])
            [.. MeanOf(word), .. utteranceMean, own.Average(), own.Min(), own.Max(), phoneScores.Average(), MathF.Log(word.Length)];

    private float[] MeanOf(int[] phones) =>
        [.. Enumerable.Range(0, ReadingFeatures.PhoneFeatureCount).Select(clue => phones.Sum(i => centredFeatures[i][clue]) / Math.Max(1, phones.Length))];
}
