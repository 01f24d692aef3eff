using Sonant.Annotations;
using static System.FormattableString;

namespace Sonant.Lattices;

/// <summary>Writes HTK's Standard Lattice Format, with the words on the links.</summary>
internal static class SlfWriter
{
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

        writer.WriteLine(Invariant($"lmscale={weights.LanguageWeight} wdpenalty={0 - weights.InsertionPenalty} prscale=1"));
        writer.WriteLine(Invariant($"N={times.Length} L={links.Length}"));
        foreach ((int node, double time) in times.Index())
        {
            writer.WriteLine(Invariant($"I={node} t={AnnotationFields.FormatSeconds(time)}"));
        }

        foreach ((int index, LatticeLink link) in links.Index())
        {
            writer.Write(Invariant($"J={index} S={link.From} E={link.To} W={(link.Word is { } word ? Escape(word) : NullWord)}"));
            writer.WriteLine(Invariant($" a={link.Acoustic:0.####} l={link.Language:0.#####} r={link.Pronunciation:0.####}"));
        }
    }

    // HTK takes a backslash as an escape, and a leading quote as the start of a quoted string.
    private static string Escape(string text) => string.Concat(text.Select((letter, at) =>
        letter is '\n' or '\r' ? "_"
        : letter == '\\' || char.IsWhiteSpace(letter) || (at == 0 && letter is '\'' or '"') ? $"\\{letter}"
        : $"{letter}"));
}
