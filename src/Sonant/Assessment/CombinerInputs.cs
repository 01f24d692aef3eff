using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>
/// What a <see cref="Combiner"/> sees of a reading. A phone is judged with its neighbours, its word and the whole utterance,
/// since one phone's evidence is noisy and errors come together. Stored models rely on the layout.
/// </summary>
internal sealed class CombinerInputs
{
    public static readonly int PhoneWidth = (4 * Evidence.ClueCount) + 6, WordWidth = (2 * Evidence.ClueCount) + 5;

    private readonly Evidence evidence;
    private readonly Matrix norms;
    private readonly float[][] clues;
    private readonly float[] overall;
    private readonly int[][] words;

    public CombinerInputs(Evidence evidence, Matrix norms)
    {
        (this.evidence, this.norms) = (evidence, norms);
        float[] Centred(PhoneEvidence phone) => [.. Squashed(phone).Select((clue, i) => clue - norms[phone.Place.Phone, i])];
        clues = Array.ConvertAll(evidence.Phones, Centred);
        words = [.. Enumerable.Range(0, clues.Length).GroupBy(i => evidence.Phones[i].Place.Word).Select(word => word.ToArray())];
        overall = MeanOf([.. Enumerable.Range(0, clues.Length)]);
    }

    /// <summary>The place in the text of each word that has evidence.</summary>
    public IEnumerable<int> WordNumbers => words.Select(word => evidence.Phones[word[0]].Place.Word);

    /// <summary>The clues with their long tails drawn in. A likelihood is far from 0 and has none.</summary>
    public static IEnumerable<float> Squashed(PhoneEvidence phone) =>
        phone.Clues.Select((clue, i) => i == (int)Clue.Likelihood ? clue : MathF.Asinh(clue));

    public IEnumerable<float[]> OfPhones() =>
        from word in words
        let mean = MeanOf(word)
        from i in word
        select (float[])
        [
            .. clues[i], .. MeanOf([.. new[] { i - 1, i + 1 }.Where(other => other >= 0 && other < clues.Length)]),
            .. mean, .. overall,
            norms[evidence.Phones[i].Place.Phone][^1], MathF.Log(word.Length), i == word[0] ? 1 : 0, i == word[^1] ? 1 : 0,
            evidence.Shortfall, evidence.Hesitation,
        ];

    /// <summary>Given the scores of the phones.</summary>
    public IEnumerable<float[]> OfWords(float[] scores) =>
        from word in words
        let own = Array.ConvertAll(word, i => scores[i])
        select (float[])
            [.. MeanOf(word), .. overall, own.Average(), own.Min(), own.Max(), scores.Average(), MathF.Log(word.Length)];

    private float[] MeanOf(int[] phones) =>
        [.. Enumerable.Range(0, Evidence.ClueCount).Select(clue => phones.Sum(i => clues[i][clue]) / Math.Max(1, phones.Length))];
}
