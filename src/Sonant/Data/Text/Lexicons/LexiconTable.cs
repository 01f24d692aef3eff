using Sonant.IO;
using static Sonant.IO.BinaryFields;
using static Sonant.IO.PackedArrays;

namespace Sonant.Text;

/// <summary>A lexicon's entries in flat arrays. A variant is one pronunciation of one word.</summary>
/// <param name="Words">The distinct spellings.</param>
/// <param name="Phones">The phone set, in ordinal order.</param>
/// <param name="VariantOffsets">The index of each word's first variant, followed by the number of variants.</param>
/// <param name="PhoneOffsets">The start of each variant in <paramref name="PhoneIds"/>, followed by that array's length.</param>
/// <param name="PhoneIds">The phones of all variants end to end, as indices into <paramref name="Phones"/>.</param>
/// <param name="Probabilities">The probability of each variant, or an empty array when all are 1.</param>
internal sealed record LexiconTable(
    string[] Words, string[] Phones, int[] VariantOffsets, int[] PhoneOffsets, int[] PhoneIds, double[] Probabilities)
{
    public int VariantCount => PhoneOffsets.Length - 1;

    /// <summary>Reads and validates what <see cref="Write"/> wrote.</summary>
    public static LexiconTable Read(BinaryReader reader)
    {
        string[] words = reader.ReadSymbols();
        string[] phones = reader.ReadSymbols();
        int[] variantCounts = reader.ReadIntegers();
        int[] phoneCounts = reader.ReadIntegers();
        int[] phoneIds = reader.ReadIntegers();
        Require(variantCounts.Length == words.Length, "the lexicon's words and pronunciations do not match");
        Require(!phoneIds.AsSpan().ContainsAnyInRange(phones.Length, int.MaxValue), "a phone is outside the phone set");
        Require(phones.Zip(phones.Skip(1), string.CompareOrdinal).All(order => order < 0), "the phone set is out of order");

        bool hasProbabilities = reader.ReadBoolean();
        var probabilities = new double[hasProbabilities ? phoneCounts.Length : 0];
        for (int i = 0; i < probabilities.Length; i++)
        {
            probabilities[i] = reader.ReadDouble();
            Require(IsProbability(probabilities[i]), "a pronunciation's probability is out of range");
        }

        int[] variantOffsets = OffsetsFromLengths(variantCounts, minLength: 1, phoneCounts.Length);
        int[] phoneOffsets = OffsetsFromLengths(phoneCounts, minLength: 1, phoneIds.Length);
        return new LexiconTable(words, phones, variantOffsets, phoneOffsets, phoneIds, probabilities);
    }

    public static bool IsProbability(double value) => value is > 0 and <= 1;

    public void Write(BinaryWriter writer)
    {
        writer.WriteSymbols(Words);
        writer.WriteSymbols(Phones);
        writer.WriteIntegers(LengthsFromOffsets(VariantOffsets));
        writer.WriteIntegers(LengthsFromOffsets(PhoneOffsets));
        writer.WriteIntegers(PhoneIds);
        writer.Write(Probabilities.Length > 0);
        foreach (double probability in Probabilities)
        {
            writer.Write(probability);
        }
    }

    public double ProbabilityOf(int variant) => Probabilities.Length > 0 ? Probabilities[variant] : 1;

    public Pronunciation[] VariantsOf(int word)
    {
        var variants = new Pronunciation[VariantOffsets[word + 1] - VariantOffsets[word]];
        for (int i = 0; i < variants.Length; i++)
        {
            int variant = VariantOffsets[word] + i;
            var phones = new string[PhoneOffsets[variant + 1] - PhoneOffsets[variant]];
            for (int position = 0; position < phones.Length; position++)
            {
                phones[position] = Phones[PhoneIds[PhoneOffsets[variant] + position]];
            }

            variants[i] = new Pronunciation(phones, ProbabilityOf(variant));
        }

        return variants;
    }
}
