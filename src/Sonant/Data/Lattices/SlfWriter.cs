using Sonant.Annotations;
using static System.FormattableString;

namespace Sonant.Lattices;

/// <summary>
/// Writes HTK's Standard Lattice Format, with the words on the links. HTK refuses a lattice in which the links into one node bear
/// different words (error 8251). Such a node therefore gets a copy for each word, from which a link without a word, a score or a
/// duration leads to the node itself.
/// </summary>
internal static class SlfWriter
{
    /// <summary>HTK's label for a link without a word.</summary>
    public const string NullWord = "!NULL";

    public static void Write(TextWriter writer, Lattice lattice)
    {
        (List<double> times, LatticeLink[] links, List<LatticeLink> joins) = SplitNodesByWord(lattice.Graph);
        LinkWeights weights = lattice.Graph.Weights;
        writer.WriteLine("VERSION=1.0");
        writer.WriteLine($"UTTERANCE={Escape(lattice.Id)}");
        if (lattice.Utterance.Tiers[0].Name == Tier.Phones)
        {
            writer.WriteLine(SlfReader.PhonesComment);
        }

        // HTK adds its penalty to the score, and LinkWeights subtracts it. Unlike negation, 0 - x never prints as -0.
        writer.WriteLine(Invariant($"lmscale={weights.LanguageWeight} wdpenalty={0 - weights.InsertionPenalty} prscale=1"));
        writer.WriteLine(Invariant($"N={times.Count} L={links.Length + joins.Count}"));
        foreach ((int node, double time) in times.Index())
        {
            writer.WriteLine(Invariant($"I={node} t={AnnotationFields.FormatSeconds(time)}"));
        }

        WriteLinks(writer, links, firstNumber: 0);
        if (joins.Count > 0)
        {
            writer.WriteLine(SlfReader.JoinsComment);
            WriteLinks(writer, joins, firstNumber: links.Length);
        }
    }

    // Returns the times of all nodes in topological order, the graph's links, and the links from each copy to its node.
    private static (List<double> Times, LatticeLink[] Links, List<LatticeLink> Joins) SplitNodesByWord(LatticeGraph graph)
    {
        ILookup<int, string?> wordsInto = graph.Links.DistinctBy(link => (link.To, link.Word))
            .ToLookup(link => link.To, link => link.Word);
        List<double> times = [];
        List<LatticeLink> joins = [];
        var newNumbers = new int[graph.Times.Length];
        Dictionary<(int Node, string? Word), int> copies = [];
        foreach ((int node, double time) in graph.Times.Index())
        {
            string[] copiedWords = wordsInto[node].Count() > 1 ? [.. wordsInto[node].OfType<string>()] : [];
            newNumbers[node] = times.Count + copiedWords.Length;
            foreach (string word in copiedWords)
            {
                copies[(node, word)] = times.Count;
                joins.Add(new LatticeLink(times.Count, newNumbers[node], Word: null, Acoustic: 0, Language: 0));
                times.Add(time);
            }

            times.Add(time);
        }

        LatticeLink Renumber(LatticeLink link) => link with
        {
            From = newNumbers[link.From],
            To = copies.GetValueOrDefault((link.To, link.Word), newNumbers[link.To]),
        };

        return (times, Array.ConvertAll(graph.Links, Renumber), joins);
    }

    private static void WriteLinks(TextWriter writer, IEnumerable<LatticeLink> links, int firstNumber)
    {
        foreach ((int index, LatticeLink link) in links.Index())
        {
            string word = link.Word is null ? NullWord : Escape(link.Word);
            writer.Write(Invariant($"J={firstNumber + index} S={link.From} E={link.To} W={word}"));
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
