using System.Runtime.InteropServices;
using Sonant.Acoustics;
using Sonant.Features;
using Sonant.Lattices;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>
/// Joins the phones that a <see cref="LatticeSweep"/> kept into words, and the words into a lattice without language-model
/// scores. A node is a frame with the phones on either side, so that every path has its exact acoustic score. Good until the
/// search goes on.
/// </summary>
internal sealed class LatticeBuilder(SearchNetwork network, ExitLog log, SearchVocabulary vocabulary, SearchSettings settings)
{
    private readonly Growable<Partial> partials = new();
    private readonly Dictionary<(int Node, int Frame), int> entering = [];
    private readonly Growable<Boundary> boundaries = new();
    private readonly Dictionary<int, int> firstBoundaryAt = [];
    private readonly Growable<int> finished = new();

    public int EntryOf(LatticeLink link) => link.Source < 0 ? -1 : network.ExitOf(log[partials[link.Source].Exit].Node).Entry;

    /// <summary>Not for the link that ends the sentence.</summary>
    public DecodedWord WordOf(LatticeLink link) => log.WordOf(Backwards(link.Source));

    /// <param name="sweep">After it has run.</param>
    /// <param name="beam">The beam that it ran with.</param>
    /// <param name="frames">The length of the utterance.</param>
    public LinkGraph? Build(LatticeSweep sweep, float beam, int frames)
    {
        partials.Clear();
        entering.Clear();
        boundaries.Clear();
        firstBoundaryAt.Clear();
        finished.Clear();

        // The partials that each exit of the current frame ends.
        Dictionary<int, Range> made = [];
        int step = sweep.Steps.Count - 1;
        for (int index = 0; index < log.Count; made.Clear())
        {
            int frame = log[index].Frame;
            for (; index < log.Count && log[index].Frame == frame; index++)
            {
                if (sweep.Shortfalls[index] <= beam)
                {
                    made[index] = Extend(index, beam - sweep.Shortfalls[index]);
                }
            }

            for (; step >= 0 && sweep.Steps[step].Frame == frame; step--)
            {
                Take(sweep.Steps[step], made);
            }
        }

        return Graph(frames);
    }

    // Carries every beginning of a word that entered the exit's HMM through it.
    private Range Extend(int index, float allowance)
    {
        (int first, Exit exit, double acoustic) = (partials.Count, log[index], log.AcousticOf(index));
        int head = index > 0 ? entering.GetValueOrDefault((exit.Node, log.StartOf(index)), -1) : -1;
        for (int at = head; at >= 0; at = partials[at].Rival)
        {
            Partial before = partials[at];
            if (exit.Entry - before.Score <= allowance + 1e-2f)
            {
                float score = before.Score + exit.Score - exit.Entry;
                int added = partials.Add(before with { Acoustic = before.Acoustic + acoustic, Score = score, Exit = index });
                if (network.EndsWord(exit.Node))
                {
                    finished.Add(added);
                }
            }
        }

        return first..partials.Count;
    }

    private void Take(LiveStep step, Dictionary<int, Range> made)
    {
        if (step.Exit < 0 || network.EndsWord(log[step.Exit].Node))
        {
            (int left, int right) = step.Exit < 0 ? network.PhonesAt(step.Junction) : (PhoneSet.Silence, PhoneSet.Silence);
            Enter(step, new Partial(BoundaryAt(new Boundary(step.Frame, left, right)), 0, step.Score, -1, -1, -1));
            return;
        }

        for (int at = made[step.Exit].Start.Value; at < made[step.Exit].End.Value; at++)
        {
            Enter(step, partials[at] with { Score = partials[at].Score - log[step.Exit].Score + step.Score, Back = at });
        }
    }

    // Of the ways from one boundary into one HMM, only the best is kept.
    private void Enter(LiveStep step, Partial partial)
    {
        ref int head = ref CollectionsMarshal.GetValueRefOrAddDefault(entering, (step.Target, step.Frame), out bool exists);
        for (int at = exists ? head : -1; at >= 0; at = partials[at].Rival)
        {
            if (partials[at].Boundary == partial.Boundary)
            {
                Partial better = partial.Acoustic > partials[at].Acoustic ? partial : partials[at];
                partials[at] = better with { Score = Math.Max(partial.Score, partials[at].Score), Rival = partials[at].Rival };
                return;
            }
        }

        head = partials.Add(partial with { Rival = exists ? head : -1 });
    }

    // Every way to begin the utterance is node 0.
    private int BoundaryAt(Boundary boundary)
    {
        firstBoundaryAt.TryAdd(boundary.Frame, boundaries.Count);
        int first = firstBoundaryAt[boundary.Frame], found = boundaries.Span[first..].IndexOf(boundary);
        return boundary.Frame == 0 && boundaries.Count > 0 ? 0 : found >= 0 ? first + found : boundaries.Add(boundary);
    }

    private LinkGraph? Graph(int frames)
    {
        int last = BoundaryAt(new Boundary(frames, PhoneSet.Silence, PhoneSet.Silence));
        Dictionary<(int From, int Entry, int To), int> best = [];
        foreach (int word in finished.Span)
        {
            Exit exit = log[partials[word].Exit];
            WordExit ending = network.ExitOf(exit.Node);
            int phone = vocabulary.Entries[ending.Entry].Phones[^1];
            int first = firstBoundaryAt.GetValueOrDefault(exit.Frame, last);
            for (int to = first; to <= last && boundaries[to].Frame == exit.Frame; to++)
            {
                if (ending.Followers.Allows[boundaries[to].Right]
                    && boundaries[to].Left == network.Table.RelevantLeft(phone, boundaries[to].Right))
                {
                    ref int kept = ref CollectionsMarshal.GetValueRefOrAddDefault(
                        best, (partials[word].Boundary, ending.Entry, to), out bool exists);
                    kept = exists && partials[kept].Acoustic >= partials[word].Acoustic ? kept : word;
                }
            }
        }

        IEnumerable<LatticeLink> links = best.Select(
            each => LinkOf(each.Key.From, each.Key.To, vocabulary.Entries[each.Key.Entry], each.Value));
        IEnumerable<int> nodeFrames = boundaries.Span.ToArray().Select(boundary => boundary.Frame).Append(frames);
        return LinkGraph.Connected(
            [.. nodeFrames.Select(FrontEndSettings.SecondsAt)],
            [.. links.OrderBy(link => link.From), new LatticeLink(last, last + 1, null, 0, 0) { Source = -1 }],
            settings.LatticeWeights);
    }

    private LatticeLink LinkOf(int from, int to, SearchEntry entry, int word) =>
        new(from, to, entry.Word < 0 ? null : entry.Label, partials[word].Acoustic, 0)
        {
            Pronunciation = entry.Word < 0 ? -settings.SilencePenalty : settings.LatticeWeights.Language * entry.LogProbability,
            Source = word,
        };

    private IEnumerable<int> Backwards(int partial)
    {
        for (; partial >= 0; partial = partials[partial].Back)
        {
            yield return partials[partial].Exit;
        }
    }

    /// <summary>
    /// Where words meet: the frame at which one begins, the phone before it if that matters, and its first phone.
    /// </summary>
    private readonly record struct Boundary(int Frame, int Left, int Right);

    /// <summary>The phones of a word so far.</summary>
    /// <param name="Boundary">Where the word began.</param>
    /// <param name="Acoustic">Their acoustic score.</param>
    /// <param name="Score">The search's score of the best path that says them.</param>
    /// <param name="Exit">The exit from the latest of them.</param>
    /// <param name="Back">The partial that ends with the phone before the next, or -1.</param>
    /// <param name="Rival">Another partial that enters the same HMM at the same frame, or -1.</param>
    private readonly record struct Partial(int Boundary, double Acoustic, float Score, int Exit, int Back, int Rival);
}
