using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Lattices;

/// <summary>
/// Reads HTK's Standard Lattice Format (SLF), with the words on the links or on the nodes where the links end. A file has header
/// lines, and then a line for each node (<c>I=</c>) and each link (<c>J=</c>) in any order.
/// </summary>
/// <param name="source">The name of the file in messages. Its stem is the utterance id if the header gives none.</param>
internal sealed class SlfReader(string source)
{
    /// <summary>The comment line that marks a lattice of phones, for which SLF has no field.</summary>
    public const string PhonesComment = "# The words are phones.";

    private const string NoPathCause = "no path leads from the start to the end";
    private const int MaxNodesOrLinks = 20_000_000;

    private static readonly string[] NullWords =
        [SlfWriter.NullWord, "!SENT_START", "!SENT_END", "<s>", "</s>", "<sil>", "<eps>"];

    private readonly List<SlfLine> header = [];

    // The nodes and links as the file gives them, by their numbers in the file.
    private readonly Dictionary<int, (double Time, string? Word)> nodes = [];
    private readonly Dictionary<int, (LatticeLink Link, int LineNumber)> links = [];

    private int? declaredNodeCount;
    private int? declaredLinkCount;
    private bool isPhoneLattice;

    /// <summary>Reads a lattice from a file's lines, which are trimmed and not blank.</summary>
    public static Lattice Read(IEnumerable<TextLine> lines, string source)
    {
        var reader = new SlfReader(source);
        SlfLine? lastLine = null;
        foreach (TextLine line in lines)
        {
            if (line.Text == PhonesComment)
            {
                reader.isPhoneLattice = true;
            }
            else if (!line.Text.StartsWith('#'))
            {
                lastLine = new SlfLine(source, line);
                reader.ReadLine(lastLine);
            }
        }

        if (lastLine is null)
        {
            throw new InputException(source, "the lattice is empty", "name a lattice file");
        }

        return reader.BuildLattice(lastLine);
    }

    private static LatticeLink ParseLink(SlfLine line, int nodeCount)
    {
        int from = line.GetIndex("S", nodeCount);
        int to = line.GetIndex("E", nodeCount);
        return new LatticeLink(from, to, line.GetText("W"), Acoustic: line.GetReal("a") ?? 0, Language: line.GetReal("l") ?? 0)
        {
            Pronunciation = line.GetReal("r") ?? 0,
        };
    }

    private SlfLine? FindHeaderLine(string name) => header.Find(line => line.HasField(name));

    private double? HeaderValue(string name) => FindHeaderLine(name)?.GetReal(name);

    private void ReadLine(SlfLine line)
    {
        // On a node's line, L= names a sub-lattice.
        if (line.HasField("SUBLAT") || (line.HasField("I") && line.HasField("L")))
        {
            throw line.MalformedError("sub-lattices are not supported");
        }

        if (line.HasField("I") || line.HasField("J"))
        {
            ReadNodeOrLink(line);
        }
        else
        {
            ReadHeaderLine(line);
        }
    }

    private void ReadHeaderLine(SlfLine line)
    {
        if (nodes.Count + links.Count > 0)
        {
            throw line.MalformedError("this is neither a node (I=) nor a link (J=)");
        }

        header.Add(line);
        if (line.HasField("N"))
        {
            declaredNodeCount = line.GetIndex("N", MaxNodesOrLinks);
        }

        if (line.HasField("L"))
        {
            declaredLinkCount = line.GetIndex("L", MaxNodesOrLinks);
        }
    }

    private void ReadNodeOrLink(SlfLine line)
    {
        if (declaredNodeCount is not int nodeCount || declaredLinkCount is not int linkCount)
        {
            throw line.MalformedError("N= and L= must come first");
        }

        bool isNew = line.HasField("I")
            ? nodes.TryAdd(line.GetIndex("I", nodeCount), (line.GetReal("t") ?? 0, line.GetText("W")))
            : links.TryAdd(line.GetIndex("J", linkCount), (ParseLink(line, nodeCount), line.LineNumber));
        if (!isNew)
        {
            throw line.MalformedError("this node or link is defined twice");
        }
    }

    // Errors that concern the whole file are reported at its last line.
    private Lattice BuildLattice(SlfLine lastLine)
    {
        ThrowIfIncomplete(lastLine);
        double toNaturalLog = ReadLogBaseFactor();
        LinkWeights weights = ReadWeights(toNaturalLog);
        double acousticScale = toNaturalLog * (HeaderValue("acscale") ?? 1);
        double pronunciationScale = toNaturalLog * (HeaderValue("prscale") ?? 1);

        // Nodes that come before the start or after the end keep the number -1, and their links are dropped.
        int[] order = TopologicalOrder(lastLine);
        var newNumbers = new int[nodes.Count];
        Array.Fill(newNumbers, -1);
        for (int i = 0; i < order.Length; i++)
        {
            newNumbers[order[i]] = i;
        }

        LatticeLink RenumberAndScale(LatticeLink link) => link with
        {
            From = newNumbers[link.From],
            To = newNumbers[link.To],
            Word = WordOf(link),
            Acoustic = acousticScale * link.Acoustic,
            Language = toNaturalLog * link.Language,
            Pronunciation = pronunciationScale * link.Pronunciation,
        };

        IEnumerable<LatticeLink> converted = links.Keys.Order().Select(number => RenumberAndScale(links[number].Link));
        LatticeLink[] sortedLinks = [.. converted.Where(link => link.From >= 0 && link.To >= 0).OrderBy(link => link.From)];
        double[] times = [.. order.Select(node => nodes[node].Time)];
        LatticeGraph graph = LatticeGraph.CreateConnected(times, sortedLinks, weights)
            ?? throw lastLine.MalformedError(NoPathCause);

        string id = FindHeaderLine("U")?.GetText("U") ?? LatticeFolder.StemOf(source);
        var emptyTier = new Tier(isPhoneLattice ? Tier.Phones : Tier.Words, []);
        return new Lattice(graph, new Annotation(id, graph.Times.Max(), [emptyTier]));
    }

    private void ThrowIfIncomplete(SlfLine lastLine)
    {
        if (declaredLinkCount is null or 0)
        {
            throw lastLine.MalformedError("the lattice has no links");
        }

        if (nodes.Count != declaredNodeCount || links.Count != declaredLinkCount)
        {
            string found = $"{nodes.Count} of {declaredNodeCount} nodes and {links.Count} of {declaredLinkCount} links";
            throw lastLine.MalformedError($"the lattice is cut short: it has {found}");
        }
    }

    // Returns the factor that turns the file's logarithms into natural ones.
    private double ReadLogBaseFactor()
    {
        if (HeaderValue("base") is not double logBase)
        {
            return 1;
        }

        if (logBase <= 1)
        {
            throw FindHeaderLine("base")!.MalformedError("only logarithms to a base above 1 are supported");
        }

        return Math.Log(logBase);
    }

    private LinkWeights ReadWeights(double toNaturalLog)
    {
        double languageWeight = HeaderValue("lmscale") ?? 1;

        // HTK adds its penalty to the score, and LinkWeights subtracts it. Unlike negation, 0 - x never gives -0.
        double insertionPenalty = 0 - (toNaturalLog * (HeaderValue("wdpenalty") ?? 0));
        if (languageWeight <= 0)
        {
            throw FindHeaderLine("lmscale")!.MalformedError("lmscale must be positive");
        }

        return new LinkWeights(languageWeight, insertionPenalty);
    }

    private string? WordOf(LatticeLink link)
    {
        string? word = link.Word ?? nodes[link.To].Word;
        return word is null || NullWords.Contains(word) ? null : word;
    }

    // Returns the file's node numbers in topological order, from the start node to the end node.
    private int[] TopologicalOrder(SlfLine lastLine)
    {
        var inDegrees = new int[nodes.Count];
        foreach ((LatticeLink link, int lineNumber) in links.Values)
        {
            if (nodes[link.To].Time < nodes[link.From].Time || nodes[link.From].Time < 0)
            {
                throw new InputException(
                    source, "the link ends before it starts, or starts before 0", "check its nodes' times", lineNumber);
            }

            inDegrees[link.To]++;
        }

        ILookup<int, int> successors = links.Values.ToLookup(entry => entry.Link.From, entry => entry.Link.To);
        int[] initialNodes = [.. nodes.Keys.Where(node => inDegrees[node] == 0)];
        int[] finalNodes = [.. nodes.Keys.Where(node => !successors.Contains(node))];
        int start = FindTerminalNode("start", initialNodes, lastLine);
        int end = FindTerminalNode("end", finalNodes, lastLine);

        // Kahn's algorithm. Taking the lowest ready node first keeps the file's own order if that is topological.
        List<int> order = [];
        PriorityQueue<int, int> ready = new(initialNodes.Select(node => (node, node)));
        while (ready.TryDequeue(out int node, out _))
        {
            order.Add(node);
            foreach (int successor in successors[node])
            {
                inDegrees[successor]--;
                if (inDegrees[successor] == 0)
                {
                    ready.Enqueue(successor, successor);
                }
            }
        }

        if (order.Count < nodes.Count)
        {
            throw lastLine.MalformedError("the links form a cycle");
        }

        int startPosition = order.IndexOf(start);
        int endPosition = order.IndexOf(end);
        if (startPosition >= endPosition)
        {
            throw lastLine.MalformedError(NoPathCause);
        }

        return [.. order[startPosition..(endPosition + 1)]];
    }

    // The header may name the start or end node. Otherwise there must be exactly one candidate.
    private int FindTerminalNode(string fieldName, int[] candidates, SlfLine lastLine)
    {
        if (FindHeaderLine(fieldName) is { } line)
        {
            return line.GetIndex(fieldName, nodes.Count);
        }

        if (candidates.Length != 1)
        {
            throw lastLine.MalformedError($"there must be one {fieldName} node");
        }

        return candidates[0];
    }
}
