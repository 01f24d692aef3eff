using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Lattices;

/// <summary>Reads HTK's Standard Lattice Format, with the words on the links or on the nodes where they end.</summary>
internal sealed class SlfReader(string path)
{
    public const string PhonesComment = "# The words are phones.";
    private const int MostItems = 20_000_000;

    private static readonly string[] NoWords = [SlfWriter.NoWord, "!SENT_START", "!SENT_END", "<s>", "</s>", "<sil>", "<eps>"];

    private readonly List<SlfLine> header = [];
    private readonly Dictionary<int, (double Time, string? Word)> nodes = [];
    private readonly Dictionary<int, (LatticeLink Link, int Line)> links = [];
    private int? nodeCount, linkCount;
    private bool ofPhones;

    public static Lattice Read(string path)
    {
        var reader = new SlfReader(path);
        SlfLine? last = null;
        foreach (TextLine line in TextFile.ReadLines(path))
        {
            reader.ofPhones |= line.Text == PhonesComment;
            if (!line.Text.StartsWith('#'))
            {
                reader.Take(last = new SlfLine(path, line));
            }
        }

        return reader.Finish(last ?? throw new InputException(path, "the lattice is empty", "name a lattice file"));
    }

    private SlfLine? HeaderWith(string name) => header.Find(line => line.Has(name));

    private double? Setting(string name) => HeaderWith(name)?.Real(name);

    private void Take(SlfLine line)
    {
        if (line.Has("SUBLAT") || (line.Has("I") && line.Has("L")))
        {
            throw line.Malformed("sub-lattices are not supported");
        }

        if (!line.Has("I") && !line.Has("J"))
        {
            header.Add(
                nodes.Count + links.Count == 0 ? line : throw line.Malformed("this is neither a node (I=) nor a link (J=)"));
            nodeCount = line.Has("N") ? line.Index("N", MostItems) : nodeCount;
            linkCount = line.Has("L") ? line.Index("L", MostItems) : linkCount;
            return;
        }

        (int nodeLimit, int linkLimit) = (nodeCount, linkCount) is (int n, int l)
            ? (n, l)
            : throw line.Malformed("N= and L= must come first");
        bool isNew = line.Has("I")
            ? nodes.TryAdd(line.Index("I", nodeLimit), (line.Real("t") ?? 0, line.Text("W")))
            : links.TryAdd(line.Index("J", linkLimit), (LinkOf(line, nodeLimit), line.Number));
        if (!isNew)
        {
            throw line.Malformed("this node or link is defined twice");
        }

        static LatticeLink LinkOf(SlfLine line, int nodes) =>
            new(line.Index("S", nodes), line.Index("E", nodes), line.Text("W"), line.Real("a") ?? 0, line.Real("l") ?? 0)
            {
                Pronunciation = line.Real("r") ?? 0,
            };
    }

    private Lattice Finish(SlfLine last)
    {
        if (nodes.Count != nodeCount || links.Count != linkCount || links.Count == 0)
        {
            throw last.Malformed(linkCount is null or 0
                ? "the lattice has no links"
                : $"the lattice is cut short: it has {nodes.Count} of {nodeCount} nodes and {links.Count} of {linkCount} links");
        }

        double logBase = Setting("base") is not { } given ? 1
            : given > 1 ? Math.Log(given)
            : throw HeaderWith("base")!.Malformed("only logarithms to a base above 1 are supported");
        var weights = new LinkWeights(Setting("lmscale") ?? 1, 0 - (logBase * (Setting("wdpenalty") ?? 0)));
        if (weights.Language <= 0)
        {
            throw HeaderWith("lmscale")!.Malformed("lmscale must be positive");
        }

        (double acousticScale, double pronunciationScale) =
            (logBase * (Setting("acscale") ?? 1), logBase * (Setting("prscale") ?? 1));
        int[] order = Ordered(last), numbers = new int[nodes.Count];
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
        LinkGraph graph = LinkGraph.Connected(
            [.. order.Select(node => nodes[node].Time)],
            [.. renumbered.Where(link => link.From >= 0 && link.To >= 0).OrderBy(link => link.From)],
            weights) ?? throw last.Malformed("no path leads from the start to the end");
        string id = HeaderWith("U")?.Text("U") ?? LatticeFolder.StemOf(path);
        return new Lattice(graph, new Annotation(id, graph.Times.Max(), [new Tier(ofPhones ? Tier.Phones : Tier.Words, [])]));
    }

    private string? WordOf(LatticeLink link) =>
        (link.Word ?? nodes[link.To].Word) is { } word && !NoWords.Contains(word) ? word : null;

    // The nodes from the start to the end in topological order, which is the file's own order if that is one.
    private int[] Ordered(SlfLine last)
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
        int Terminal(string name, IEnumerable<int> candidates) => HeaderWith(name)?.Index(name, nodes.Count)
            ?? (candidates.Take(2).ToArray() is [var only] ? only : throw last.Malformed($"there must be one {name} node"));
        int start = Terminal("start", nodes.Keys.Where(node => waiting[node] == 0));
        int end = Terminal("end", nodes.Keys.Where(node => !targets.Contains(node)));

        List<int> order = [];
        PriorityQueue<int, int> ready = new(nodes.Keys.Where(node => waiting[node] == 0).Select(node => (node, node)));
        while (ready.TryDequeue(out int node, out _))
        {
            order.Add(node);
            ready.EnqueueRange(targets[node].Where(target => --waiting[target] == 0).Select(target => (target, target)));
        }

        return order.Count < nodes.Count ? throw last.Malformed("the links form a cycle")
            : order.IndexOf(start) >= order.IndexOf(end) ? throw last.Malformed("no path leads from the start to the end")
            : [.. order[order.IndexOf(start)..(order.IndexOf(end) + 1)]];
    }
}
