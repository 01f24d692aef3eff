using Sonant.Annotations;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Lattices;

/// <summary>
/// The likely word sequences of an utterance, as an acyclic graph with times and scores. Node 0 is the start, the last node is
/// the end, and every link lies on a path between them. Immutable.
/// </summary>
public sealed class Lattice
{
    internal Lattice(LatticeGraph graph, Annotation utterance) => (Graph, Utterance) = (graph, utterance);

    /// <summary>The utterance's id.</summary>
    public string Id => Utterance.Id;

    /// <summary>Each node's time in seconds.</summary>
    public IReadOnlyList<double> Times => Graph.Times.AsReadOnly();

    /// <summary>In order of their first node.</summary>
    public IReadOnlyList<LatticeLink> Links => Graph.Links.AsReadOnly();

    /// <summary>Multiplies each link's language-model score.</summary>
    public double LanguageWeight => Graph.Weights.LanguageWeight;

    /// <summary>Is taken off for each word.</summary>
    public double InsertionPenalty => Graph.Weights.InsertionPenalty;

    internal LatticeGraph Graph { get; }

    /// <summary>The id, duration, speaker and place, and one empty tier that names the results' tier.</summary>
    internal Annotation Utterance { get; }

    /// <summary>Reads a file in HTK's Standard Lattice Format, which may be gzipped.</summary>
    /// <exception cref="InputException">The file is missing, malformed or cut.</exception>
    public static Lattice Load(string path) => SlfReader.Read(path);

    /// <summary>Writes a file in HTK's Standard Lattice Format.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => AtomicFile.WriteText(path, writer => SlfWriter.Write(writer, this));

    /// <summary>
    /// The probability of each of the <see cref="Links"/>, by forward-backward. Scores are divided by the language weight, so
    /// that the language model's probabilities count as they are and the acoustic ones are flattened.
    /// </summary>
    public IReadOnlyList<double> Posteriors() => Graph.LinkPosteriors();

    /// <summary>The best words, with times and confidences.</summary>
    public Annotation BestPath() => BestPaths(1)[0].Annotation;

    /// <summary>Up to <paramref name="count"/> different word sequences, best first.</summary>
    public IReadOnlyList<Alternative> BestPaths(int count)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        var confidences = new WordConfidences(Graph);
        return
        [
            .. NBestSearch.EnumeratePaths(Graph).Take(count).Select(path => new Alternative(
                Utterance with { Tiers = [Utterance.Tiers[0] with { Intervals = [.. confidences.WordIntervalsOf(path)] }] },
                path.Sum(link => Graph.ScoreOf(Graph.Links[link])))),
        ];
    }

    /// <summary>
    /// Without the links whose posterior is below <paramref name="leastPosterior"/>. The best path always stays.
    /// </summary>
    public Lattice Prune(double leastPosterior) => new(Graph.PruneByPosterior(leastPosterior), Utterance);

    /// <summary>The same links under other weights.</summary>
    public Lattice WithWeights(double languageWeight, double insertionPenalty) =>
        languageWeight > 0 && double.IsFinite(languageWeight + insertionPenalty)
            ? new Lattice(Graph with { Weights = new LinkWeights(languageWeight, insertionPenalty) }, Utterance)
            : throw new ArgumentOutOfRangeException(nameof(languageWeight), "The weight must be positive, and both finite.");

    /// <summary>
    /// Replaces the language-model scores, copying each node for every history that the model tells apart. A word that the
    /// model lacks, in any letter case, is scored as <c>&lt;unk&gt;</c>; without that, its links go.
    /// </summary>
    /// <exception cref="InputException">No path is left, or the result would have more than 20 million links.</exception>
    public Lattice Rescore(LanguageModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return new Lattice(
            LatticeExpansion.Rescore(Graph, model, Id)
                ?? throw new InputException(
                    Id, "every path has a word that the language model lacks", "use a model with its words"),
            Utterance);
    }

    /// <summary>The fewest substitutions, deletions and insertions of any path against the words, in any letter case.</summary>
    public int OracleErrors(IReadOnlyList<string> reference)
    {
        ArgumentNullException.ThrowIfNull(reference);
        return LatticeOracle.MinEditDistance(Graph, reference);
    }
}
