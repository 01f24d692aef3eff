using System.Numerics.Tensors;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Assessment;

/// <summary>The scores of a reading.</summary>
/// <param name="Phones">From 0 to 2, one for each of <see cref="Evidence.Phones"/>.</param>
/// <param name="Words">From 0 to 10, by the word's place in the text. One that has no evidence has none.</param>
internal sealed record Marks(float[] Phones, Dictionary<int, float> Words)
{
    // The GOP, for each frame, at which a score falls to 1 / e of its most.
    private const float GopScale = 8;

    /// <summary>From GOP alone, for a model that has learned from no ratings.</summary>
    public static Marks Uncalibrated(Evidence evidence) => new(
        [.. evidence.Phones.Select(phone => 2 * MathF.Exp(phone[Clue.Gop] / GopScale))],
        evidence.Phones.GroupBy(phone => phone.Place.Word)
            .ToDictionary(word => word.Key, word => 10 * MathF.Exp(word.Average(phone => phone[Clue.Gop]) / GopScale)));
}

/// <summary>How a model's scores agreed with the ratings of speakers who were held out of its training.</summary>
internal sealed record Validity(float PhoneCorrelation, float WordCorrelation);

/// <summary>Everything that was learned from ratings.</summary>
internal sealed record Calibration(Judges Judges, Combiner Combiner, Validity Validity);

/// <summary>Turns evidence into scores: a machine for phones, and on top of it one for words. Immutable.</summary>
/// <param name="Norms">For each phone: its usual clues, as <see cref="CombinerInputs"/> squashes them, and rating.</param>
/// <param name="Phones">Takes <see cref="CombinerInputs.OfPhones"/>.</param>
/// <param name="Words">Takes <see cref="CombinerInputs.OfWords"/>.</param>
internal sealed record Combiner(Matrix Norms, Regressor Phones, Regressor Words)
{
    public Marks Mark(Evidence evidence)
    {
        var inputs = new CombinerInputs(evidence, Norms);
        float[] phones = Phones.Predict(Matrix.OfRows(inputs.OfPhones(), CombinerInputs.PhoneWidth));
        TensorPrimitives.Clamp(phones, 0, 2, phones);
        float[] words = Words.Predict(Matrix.OfRows(inputs.OfWords(phones), CombinerInputs.WordWidth));
        return new Marks(phones, inputs.WordNumbers.Zip(words.Select(score => Math.Clamp(score, 0, 10))).ToDictionary());
    }
}
