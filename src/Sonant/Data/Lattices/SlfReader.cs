using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Lattices;

/// <summary>Reads HTK's Standard Lattice Format, with the words on the links or on the nodes where they end.</summary>
internal sealed class SlfReader(string path)
{
    public const string PhonesComment = "# The words are phones.";
    private const int MaxNodesOrLinks = 20_000_000;

    private static readonly string[] NullWords = [SlfWriter.NullWord, "!SENT_START", "!SENT_END", "<s>", "</s>", "<sil>", "<eps>"];

    private readonly List<SlfLine> header = [];
    private readonly Dictionary<int, (double Time, string? Word)> nodes = [];
    private readonly Dictionary<int, (LatticeLink Link, int Line)> links = [];
    private int? nodeCount, linkCount;
    private bool isPhoneLattice;

    public static Lattice Read(string path)
    {
        var reader = new SlfReader(path);
        SlfLine? last = null;
        foreach (TextLine line in TextFile.ReadLines(path))
        {
            reader.isPhoneLattice |= line.Text == PhonesComment;
            if (!line.Text.StartsWith('#'))
            {
                reader.ReadLine(last = new SlfLine(path, line));
            }
        }

        return reader.BuildLattice(last ?? throw new InputException(path, "the lattice is empty", "name a lattice file"));
    }

    private SlfLine? FindHeaderLine(string name) => header.Find(line => line.HasField(name));

    private double? HeaderValue(string name) => FindHeaderLine(name)?.GetReal(name);

    private void ReadLine(SlfLine line)
    {
        if (line.HasField("SUBLAT") || (line.HasField("I") && line.HasField("L")))
        {
            throw line.MalformedError("sub-lattices are not supported");
        }

        if (!line.HasField("I") && !line.HasField("J"))
        {
            header.Add(
                nodes.Count + links.Count == 0 ? line : throw line.MalformedError("this is neither a node (I=) nor a link (J=)"));
            nodeCount = line.HasField("N") ? line.GetIndex("N", MaxNodesOrLinks) : nodeCount;
            linkCount = line.HasField("L") ? line.GetIndex("L", MaxNodesOrLinks) : linkCount;
            return;
        }

        (int nodeLimit, int linkLimit) = (nodeCount, linkCount) is (int n, int l)
            ? (n, l)
            : throw line.MalformedError("N= and L= must come first");
        bool isNew = line.HasField("I")
            ? nodes.TryAdd(line.GetIndex("I", nodeLimit), (line.GetReal("t") ?? 0, line.GetText("W")))
            : links.TryAdd(line.GetIndex("J", linkLimit), (LinkOf(line, nodeLimit), line.LineNumber));
        if (!isNew)
        {
            throw line.MalformedError("this node or link is defined twice");
        }

        static LatticeLink LinkOf(SlfLine line, int nodes) =>
            new(line.GetIndex("S", nodes), line.GetIndex("E", nodes), line.GetText("W"), line.GetReal("a") ?? 0, line.GetReal("l") ?? 0)
            {
                Pronunciation = line.GetReal("r") ?? 0,
            };
    }

    private Lattice BuildLattice(SlfLine lastLine)
    {
        if (nodes.Count != nodeCount || links.Count != linkCount || links.Count == 0)
        {
            throw lastLine.MalformedError(linkCount is null or 0
                ? "the lattice has no links"
                : $"the lattice is cut short: it has {nodes.Count} of {nodeCount} nodes and {links.Count} of {linkCount} links");
        }

        double logBase = HeaderValue("base") is not { } given ? 1
            : given > 1 ? Math.Log(given)
            : throw FindHeaderLine("base")!.MalformedError("only logarithms to a base above 1 are supported");
        var weights = new LinkWeights(HeaderValue("lmscale") ?? 1, 0 - (logBase * (HeaderValue("wdpenalty") ?? 0)));
        if (weights.LanguageWeight <= 0)
        {
            throw FindHeaderLine("lmscale")!.MalformedError("lmscale must be positive");
        }

        (double acousticScale, double pronunciationScale) =
            (logBase * (HeaderValue("acscale") ?? 1), logBase * (HeaderValue("prscale") ?? 1));
        int[] order = TopologicalOrder(lastLine), numbers = new int[nodes.Count];
        Array.Fill(numbers, -1);
        order.Index().ToList().ForEach(each => numbers[each.Item] = each.Index);
        LatticeLink Converted(LatticeLink link) => link with
        {
            From = numbers[link.From],
            To = numbers[link.To],
            Word = WordOf(link),
            Acoustic = acousticScale * link.Acoustic,
            Language = logBase * link.Language,
            Pronunciation = pronunciationScale * link.Pronunciation,
        };

        IEnumerable<LatticeLink> renumbered = links.OrderBy(each => each.Key).Select(each => Converted(each.Value.Link));
        LatticeGraph graph = LatticeGraph.CreateConnected(
            [.. order.Select(node => nodes[node].Time)],
            [.. renumbered.Where(link => link.From >= 0 && link.To >= 0).OrderBy(link => link.From)],
            weights) ?? throw lastLine.MalformedError("no path leads from the start to the end");
        string id = FindHeaderLine("U")?.GetText("U") ?? LatticeFolder.StemOf(path);
        return new Lattice(graph, new Annotation(id, graph.Times.Max(), [new Tier(isPhoneLattice ? Tier.Phones : Tier.Words, [])]));
    }

    private string? WordOf(LatticeLink link) =>
        (link.Word ?? nodes[link.To].Word) is { } word && !NullWords.Contains(word) ? word : null;

    // The nodes from the start to the end in topological order, which is the file's own order if that is one.
    private int[] TopologicalOrder(SlfLine lastLine)
    {
        var waiting = new int[nodes.Count];
        foreach ((LatticeLink link, int line) in links.Values)
        {
            waiting[link.To] += nodes[link.To].Time >= nodes[link.From].Time && nodes[link.From].Time >= 0
                ? 1
                : throw new InputException(
                    path, "the link ends before it starts, or starts before 0", "check its nodes' times", line);
        }

        ILookup<int, int> targets = links.Values.ToLookup(each => each.Link.From, each => each.Link.To);
        int Terminal(string name, IEnumerable<int> candidates) => FindHeaderLine(name)?.GetIndex(name, nodes.Count)
            ?? (candidates.Take(2).ToArray() is [var only] ? only : throw lastLine.MalformedError($"there must be one {name} node"));
        int start = Terminal("start", nodes.Keys.Where(node => waiting[node] == 0));
        int end = Terminal("end", nodes.Keys.Where(node => !targets.Contains(node)));

        List<int> order = [];
        PriorityQueue<int, int> ready = new(nodes.Keys.Where(node => waiting[node] == 0).Select(node => (node, node)));
        while (ready.TryDequeue(out int node, out _))
        {
            order.Add(node);
            ready.EnqueueRange(targets[node].Where(target => --waiting[target] == 0).Select(target => (target, target)));
        }

        return order.Count < nodes.Count ? throw lastLine.MalformedError("the links form a cycle")
            : order.IndexOf(start) >= order.IndexOf(end) ? throw lastLine.MalformedError("no path leads from the start to the end")
            : [.. order[order.IndexOf(start)..(order.IndexOf(end) + 1)]];
    }
}
