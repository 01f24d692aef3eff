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
    internal Lattice(LatticeGraph graph, Annotation utterance)
    {
        Graph = graph;
        Utterance = utterance;
    }

    /// <summary>The utterance's id.</summary>
    public string Id => Utterance.Id;

    /// <summary>Each node's time in seconds.</summary>
    public IReadOnlyList<double> Times => Graph.Times.AsReadOnly();

    /// <summary>The links, sorted by the node that they leave.</summary>
    public IReadOnlyList<LatticeLink> Links => Graph.Links.AsReadOnly();

    /// <summary>The language-model scale, which multiplies each link's <see cref="LatticeLink.Language"/>.</summary>
    public double LanguageWeight => Graph.Weights.LanguageWeight;

    /// <summary>The amount subtracted from a path's score for each word, in natural log units.</summary>
    public double InsertionPenalty => Graph.Weights.InsertionPenalty;

    internal LatticeGraph Graph { get; }

    /// <summary>
    /// The template of every result. It has the utterance's id, duration, speaker and place in its recording, and one empty tier
    /// whose name says whether the labels are words or phones.
    /// </summary>
    internal Annotation Utterance { get; }

    /// <summary>Reads a file in HTK's Standard Lattice Format, which may be gzipped.</summary>
    /// <exception cref="InputException">The file is missing, malformed or cut short.</exception>
    public static Lattice Load(string path) => SlfReader.Read(TextFile.ReadLines(path), path);

    /// <summary>Reads text in HTK's Standard Lattice Format.</summary>
    /// <param name="reader">The text, which is read to its end and left open.</param>
    /// <param name="name">
    /// The name of the text in errors. As with a file name, its stem becomes the <see cref="Id"/> if the header gives none.
    /// </param>
    /// <exception cref="InputException">The text cannot be read, is malformed or is cut short.</exception>
    public static Lattice LoadText(TextReader reader, string name)
    {
        ArgumentNullException.ThrowIfNull(reader);
        ArgumentNullException.ThrowIfNull(name);
        return SlfReader.Read(TextFile.ReadLines(reader, name), name);
    }

    /// <summary>Writes a file in HTK's Standard Lattice Format.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => AtomicFile.WriteText(path, writer => SlfWriter.Write(writer, this));

    /// <summary>
    /// Computes the posterior probability of each of the <see cref="Links"/> by forward-backward. Scores are divided by the
    /// language weight, so that the language model is unscaled and the acoustic scale is one over that weight.
    /// </summary>
    public IReadOnlyList<double> Posteriors() => Graph.LinkPosteriors();

    /// <summary>Returns the words of the best path, with times and confidences.</summary>
    public Annotation BestPath() => BestPaths(1)[0].Annotation;

    /// <summary>Returns an n-best list of up to <paramref name="count"/> different word sequences, best first.</summary>
    public IReadOnlyList<Alternative> BestPaths(int count)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        var confidences = new WordConfidences(Graph);
        Alternative ToAlternative(int[] path)
        {
            Tier tier = Utterance.Tiers[0] with { Intervals = [.. confidences.WordIntervalsOf(path)] };
            double score = path.Sum(link => Graph.ScoreOf(Graph.Links[link]));
            return new Alternative(Utterance with { Tiers = [tier] }, score);
        }

        return [.. NBestSearch.EnumeratePaths(Graph).Take(count).Select(ToAlternative)];
    }

    /// <summary>
    /// Returns a lattice without the links whose posterior is below <paramref name="leastPosterior"/>. The best path is always
    /// kept.
    /// </summary>
    public Lattice Prune(double leastPosterior) => new(Graph.PruneByPosterior(leastPosterior), Utterance);

    /// <summary>Returns a lattice with the same links and another language weight and insertion penalty.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The weight is not positive, or a value is not finite.</exception>
    public Lattice WithWeights(double languageWeight, double insertionPenalty)
    {
        if (languageWeight <= 0 || !double.IsFinite(languageWeight + insertionPenalty))
        {
            throw new ArgumentOutOfRangeException(nameof(languageWeight), "The weight must be positive, and both finite.");
        }

        return new Lattice(Graph with { Weights = new LinkWeights(languageWeight, insertionPenalty) }, Utterance);
    }

    /// <summary>
    /// Returns a lattice with the language-model scores of another model. Each node is copied for every history that the model
    /// distinguishes. A word that the model lacks in every letter case is scored as <c>&lt;unk&gt;</c>; if the model has no
    /// <c>&lt;unk&gt;</c>, the word's links are removed.
    /// </summary>
    /// <exception cref="InputException">No path is left, or the result would have more than 20 million links.</exception>
    public Lattice Rescore(LanguageModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        LatticeGraph rescored = LatticeExpansion.Rescore(Graph, model, Id)
            ?? throw new InputException(Id, "every path has a word that the language model lacks", "use a model with its words");
        return new Lattice(rescored, Utterance);
    }

    /// <summary>
    /// Returns the fewest substitutions, deletions and insertions that any path has against the reference, ignoring letter case.
    /// </summary>
    public int OracleErrors(IReadOnlyList<string> reference)
    {
        ArgumentNullException.ThrowIfNull(reference);
        return LatticeOracle.MinEditDistance(Graph, reference);
    }
}
