using Sonant.Annotations;
using static System.FormattableString;

namespace Sonant.Lattices;

/// <summary>Writes HTK's Standard Lattice Format, with the words on the links.</summary>
internal static class SlfWriter
{
    /// <summary>HTK's label for a link without a word.</summary>
    public const string NullWord = "!NULL";

    public static void Write(TextWriter writer, Lattice lattice)
    {
        (double[] times, LatticeLink[] links, LinkWeights weights) = lattice.Graph;
        writer.WriteLine("VERSION=1.0");
        writer.WriteLine($"UTTERANCE={Escape(lattice.Id)}");
        if (lattice.Utterance.Tiers[0].Name == Tier.Phones)
        {
            writer.WriteLine(SlfReader.PhonesComment);
        }

        // HTK adds its penalty to the score, and LinkWeights subtracts it. Unlike negation, 0 - x never prints as -0.
        writer.WriteLine(Invariant($"lmscale={weights.LanguageWeight} wdpenalty={0 - weights.InsertionPenalty} prscale=1"));
        writer.WriteLine(Invariant($"N={times.Length} L={links.Length}"));
        foreach ((int node, double time) in times.Index())
        {
            writer.WriteLine(Invariant($"I={node} t={AnnotationFields.FormatSeconds(time)}"));
        }

        foreach ((int index, LatticeLink link) in links.Index())
        {
            string word = link.Word is null ? NullWord : Escape(link.Word);
            writer.Write(Invariant($"J={index} S={link.From} E={link.To} W={word}"));
            writer.WriteLine(Invariant($" a={link.Acoustic:0.####} l={link.Language:0.#####} r={link.Pronunciation:0.####}"));
        }
    }

    private static string Escape(string text) => string.Concat(text.Select(EscapeCharacter));

    private static string EscapeCharacter(char character, int position)
    {
        if (character is '\n' or '\r')
        {
            return "_";
        }

        // HTK takes a backslash as an escape, and a leading quote as the start of a quoted string.
        bool needsBackslash = character == '\\' || char.IsWhiteSpace(character) || (position == 0 && character is '\'' or '"');
        return needsBackslash ? $"\\{character}" : $"{character}";
    }
}
