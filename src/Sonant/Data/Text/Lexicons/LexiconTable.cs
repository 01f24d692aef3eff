using Sonant.IO;
using static Sonant.IO.BinaryFields;
using static Sonant.IO.PackedArrays;

namespace Sonant.Text;

/// <summary>A lexicon's entries in flat arrays.</summary>
/// <param name="Words">Each spelling once.</param>
/// <param name="Phones">The phone set, in ordinal order.</param>
/// <param name="VariantOffsets">For each word, where its pronunciations start; then their total.</param>
/// <param name="PhoneOffsets">For each pronunciation, where it starts in <paramref name="PhoneIds"/>; then the total.</param>
/// <param name="PhoneIds">All pronunciations end to end, as positions in <paramref name="Phones"/>.</param>
/// <param name="Probabilities">One for each pronunciation, or none when all are 1.</param>
internal sealed record LexiconTable(
    string[] Words, string[] Phones, int[] VariantOffsets, int[] PhoneOffsets, int[] PhoneIds, double[] Probabilities)
{
    public static LexiconTable Read(BinaryReader reader)
    {
        string[] words = reader.ReadSymbols(), phones = reader.ReadSymbols();
        int[] variantCounts = reader.ReadIntegers(), phoneCounts = reader.ReadIntegers(), phoneIds = reader.ReadIntegers();
        Require(variantCounts.Length == words.Length, "the lexicon's words and pronunciations do not match");
        Require(!phoneIds.AsSpan().ContainsAnyInRange(phones.Length, int.MaxValue), "a phone is outside the phone set");
        Require(phones.Zip(phones.Skip(1), string.CompareOrdinal).All(order => order < 0), "the phone set is out of order");

        double[] probabilities = new double[reader.ReadBoolean() ? phoneCounts.Length : 0];
        for (int i = 0; i < probabilities.Length; i++)
        {
            probabilities[i] = reader.ReadDouble();
            Require(IsProbability(probabilities[i]), "a pronunciation's probability is out of range");
        }

        int[] firstVariant = OffsetsFromLengths(variantCounts, minLength: 1, phoneCounts.Length);
        int[] firstPhone = OffsetsFromLengths(phoneCounts, minLength: 1, phoneIds.Length);
        return new LexiconTable(words, phones, firstVariant, firstPhone, phoneIds, probabilities);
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

    public Pronunciation[] VariantsOf(int word)
    {
        var variants = new Pronunciation[VariantOffsets[word + 1] - VariantOffsets[word]];
        for (int i = 0; i < variants.Length; i++)
        {
            int variant = VariantOffsets[word] + i;
            var phones = new string[PhoneOffsets[variant + 1] - PhoneOffsets[variant]];
            for (int at = 0; at < phones.Length; at++)
            {
                phones[at] = Phones[PhoneIds[PhoneOffsets[variant] + at]];
            }

            variants[i] = new Pronunciation(phones, Probabilities.Length > 0 ? Probabilities[variant] : 1);
        }

        return variants;
    }
}
