using System.Runtime.InteropServices;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Lattices;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>
/// Joins the phones that a <see cref="BackwardPruner"/> kept into words, and the words into a lattice that has acoustic and
/// pronunciation scores but no language-model scores.
/// </summary>
/// <remarks>
/// <para>
/// A node of the lattice is a <see cref="WordBoundary"/>: a frame together with the phones on either side of it. Any word that
/// ends at a node thus has the right cross-word context for any that begins there, and every path has its exact acoustic score.
/// </para>
/// <para>
/// The builder goes forward through the frames. A surviving transition that starts a word makes a <see cref="PartialWord"/> at a
/// boundary. Each surviving exit extends the partial words that entered its HMM by that phone, and each transition within a word
/// passes them on to the next HMM. A partial word that leaves a word's last phone is finished, and becomes a link to every
/// boundary at that frame whose context it fits.
/// </para>
/// <para>A link's traceback index is that of its partial word, and is valid until the search goes on.</para>
/// </remarks>
internal sealed class LatticeBuilder(
    SearchNetwork network, BackPointerTable exits, SearchVocabulary vocabulary, SearchWeights weights)
{
    private const int None = -1;

    // The beam is widened by this much, so that rounding drops no partial word that the pruner counted on.
    private const float RoundingTolerance = 1e-2f;

    private readonly StructList<PartialWord> partials = new();

    // The partial words that enter one HMM at one frame form a linked list, through NextAlternative.
    private readonly Dictionary<(int Node, int Frame), int> firstPartialEntering = [];

    // The partial words that each exit of the current frame has made.
    private readonly Dictionary<int, (int Start, int End)> partialsLeaving = [];
    private readonly StructList<int> finishedWords = new();

    // The lattice's nodes, in order of time, and the first of them at each frame that has any.
    private readonly StructList<WordBoundary> boundaries = new();
    private readonly Dictionary<int, int> firstBoundaryAt = [];

    /// <summary>The index of a link's vocabulary entry, or -1 for the link that ends the sentence.</summary>
    public int EntryOf(LatticeLink link) =>
        link.TracebackIndex < 0 ? None : network.WordExitOf(exits[partials[link.TracebackIndex].Exit].Node).Entry;

    /// <summary>The aligned word of any link but the one that ends the sentence.</summary>
    public DecodedWord WordOf(LatticeLink link) => exits.WordOf(TraceBack(link.TracebackIndex));

    /// <summary>Builds the lattice, or returns null if no path leads through it.</summary>
    /// <param name="pruner">A pruner that has been run.</param>
    /// <param name="beam">The beam that it ran with.</param>
    /// <param name="frameCount">The length of the utterance.</param>
    public LatticeGraph? Build(BackwardPruner pruner, float beam, int frameCount)
    {
        partials.Clear();
        firstPartialEntering.Clear();
        boundaries.Clear();
        firstBoundaryAt.Clear();
        finishedWords.Clear();

        // The exits are stored in order of time, and the transitions in the reverse order.
        int exit = 0;
        int transition = pruner.Transitions.Count - 1;
        while (exit < exits.Count)
        {
            int frame = exits[exit].Frame;
            partialsLeaving.Clear();
            for (; exit < exits.Count && exits[exit].Frame == frame; exit++)
            {
                if (pruner.ExtraCosts[exit] <= beam)
                {
                    int firstNewPartial = partials.Count;
                    ExtendPartialWords(exit, beam - pruner.ExtraCosts[exit]);
                    partialsLeaving[exit] = (firstNewPartial, partials.Count);
                }
            }

            for (; transition >= 0 && pruner.Transitions[transition].Frame == frame; transition--)
            {
                FollowTransition(pruner.Transitions[transition]);
            }
        }

        return BuildGraph(frameCount);
    }

    // Extends by an exit's phone each partial word that entered its HMM within `remainingBeam` of the token that won there.
    private void ExtendPartialWords(int exitIndex, float remainingBeam)
    {
        // Exit 0 is the start of the utterance, and has no phone.
        if (exitIndex == 0)
        {
            return;
        }

        HmmExit exit = exits[exitIndex];
        double phoneScore = exits.AcousticScoreOf(exitIndex);
        int head = firstPartialEntering.GetValueOrDefault((exit.Node, exits.StartFrameOf(exitIndex)), None);
        for (int index = head; index != None; index = partials[index].NextAlternative)
        {
            PartialWord entering = partials[index];
            if (exit.EntryScore - entering.Score <= remainingBeam + RoundingTolerance)
            {
                int extended = partials.Add(entering with
                {
                    AcousticScore = entering.AcousticScore + phoneScore,
                    Score = entering.Score + exit.Score - exit.EntryScore,
                    Exit = exitIndex,
                });
                if (network.EndsWord(exit.Node))
                {
                    finishedWords.Add(extended);
                }
            }
        }
    }

    private void FollowTransition(SurvivingTransition transition)
    {
        if (transition.Exit == None)
        {
            (int left, int right) = network.PhonesAt(transition.Junction);
            StartWord(transition, left, right);
        }
        else if (network.EndsWord(exits[transition.Exit].Node))
        {
            // Only a pause follows the end of a word without a junction, and a pause ignores its left context.
            StartWord(transition, PhoneSet.Silence, PhoneSet.Silence);
        }
        else
        {
            (int start, int end) = partialsLeaving[transition.Exit];
            for (int index = start; index < end; index++)
            {
                float score = partials[index].Score - exits[transition.Exit].Score + transition.Score;
                EnterHmm(transition, partials[index] with { Score = score, Previous = index });
            }
        }
    }

    private void StartWord(SurvivingTransition transition, int leftPhone, int firstPhone)
    {
        int boundary = GetOrAddBoundary(new WordBoundary(transition.Frame, leftPhone, firstPhone));
        EnterHmm(
            transition,
            new PartialWord(boundary, AcousticScore: 0, transition.Score, Exit: None, Previous: None, NextAlternative: None));
    }

    // Adds a partial word to those that enter the transition's HMM at its frame. Two from the same boundary are merged into one,
    // which has the alignment with the better acoustic score, and the better of the two search scores.
    private void EnterHmm(SurvivingTransition transition, PartialWord partial)
    {
        ref int head = ref CollectionsMarshal.GetValueRefOrAddDefault(
            firstPartialEntering, (transition.Target, transition.Frame), out bool exists);
        if (!exists)
        {
            head = None;
        }

        for (int index = head; index != None; index = partials[index].NextAlternative)
        {
            ref PartialWord other = ref partials[index];
            if (other.StartBoundary == partial.StartBoundary)
            {
                PartialWord better = partial.AcousticScore > other.AcousticScore ? partial : other;
                other = better with { Score = Math.Max(partial.Score, other.Score), NextAlternative = other.NextAlternative };
                return;
            }
        }

        head = partials.Add(partial with { NextAlternative = head });
    }

    private int GetOrAddBoundary(WordBoundary boundary)
    {
        // Every way to begin the utterance is node 0.
        if (boundary.Frame == 0 && boundaries.Count > 0)
        {
            return 0;
        }

        firstBoundaryAt.TryAdd(boundary.Frame, boundaries.Count);
        int first = firstBoundaryAt[boundary.Frame];
        int offset = boundaries.Span[first..].IndexOf(boundary);
        return offset >= 0 ? first + offset : boundaries.Add(boundary);
    }

    private LatticeGraph? BuildGraph(int frameCount)
    {
        int lastBoundary = GetOrAddBoundary(new WordBoundary(frameCount, PhoneSet.Silence, PhoneSet.Silence));
        IEnumerable<LatticeLink> wordLinks = FindBestWords(lastBoundary)
            .Select(word => CreateLink(word.Key.From, word.Key.To, vocabulary.Entries[word.Key.Entry], word.Value))
            .OrderBy(link => link.From);

        // The link that ends the sentence leads to one more node.
        var sentenceEnd = new LatticeLink(lastBoundary, lastBoundary + 1, null, 0, 0) { TracebackIndex = None };
        IEnumerable<int> nodeFrames = boundaries.Span.ToArray().Select(boundary => boundary.Frame).Append(frameCount);
        return LatticeGraph.CreateConnected(
            [.. nodeFrames.Select(FrontEndSettings.SecondsAt)], [.. wordLinks, sentenceEnd], weights.LatticeWeights);
    }

    // Finds the finished partial word with the best acoustic score for each vocabulary entry between each two boundaries.
    private Dictionary<(int From, int Entry, int To), int> FindBestWords(int lastBoundary)
    {
        Dictionary<(int From, int Entry, int To), int> bestWords = [];
        foreach (int word in finishedWords.Span)
        {
            HmmExit exit = exits[partials[word].Exit];
            WordExit wordExit = network.WordExitOf(exit.Node);
            int lastPhone = vocabulary.Entries[wordExit.Entry].Phones[^1];
            int firstBoundary = firstBoundaryAt.GetValueOrDefault(exit.Frame, lastBoundary);
            for (int to = firstBoundary; to <= lastBoundary && boundaries[to].Frame == exit.Frame; to++)
            {
                (_, int left, int right) = boundaries[to];
                if (!wordExit.RightContexts.Allows[right] || left != network.Table.EffectiveLeftContext(lastPhone, right))
                {
                    continue;
                }

                ref int best = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    bestWords, (partials[word].StartBoundary, wordExit.Entry, to), out bool exists);
                if (!exists || partials[word].AcousticScore > partials[best].AcousticScore)
                {
                    best = word;
                }
            }
        }

        return bestWords;
    }

    private LatticeLink CreateLink(int from, int to, VocabularyEntry entry, int word) =>
        new(from, to, entry.IsPause ? null : entry.Label, partials[word].AcousticScore, 0)
        {
            Pronunciation =
                entry.IsPause ? -weights.SilencePenalty : weights.LatticeWeights.LanguageWeight * entry.LogProbability,
            TracebackIndex = word,
        };

    // The exits of a partial word's phones, from the last to the first.
    private IEnumerable<int> TraceBack(int word)
    {
        for (int index = word; index >= 0; index = partials[index].Previous)
        {
            yield return partials[index].Exit;
        }
    }

    /// <summary>A place where words meet.</summary>
    /// <param name="Frame">The first frame of the next word.</param>
    /// <param name="Left">The phone before it, as <see cref="HmmTable.EffectiveLeftContext"/> gives it.</param>
    /// <param name="Right">The first phone of the next word.</param>
    private readonly record struct WordBoundary(int Frame, int Left, int Right);

    /// <summary>The first phones of a word, with one alignment of them.</summary>
    /// <param name="StartBoundary">The boundary at which the word began.</param>
    /// <param name="AcousticScore">The acoustic score of those phones.</param>
    /// <param name="Score">The search's score of the best path that ends in them, which decides pruning.</param>
    /// <param name="Exit">The exit from the last of them, or -1 if there is none yet.</param>
    /// <param name="Previous">The partial word that left the HMM before the one most recently entered, or -1.</param>
    /// <param name="NextAlternative">Another partial word that enters the same HMM at the same frame, or -1.</param>
    private readonly record struct PartialWord(
        int StartBoundary, double AcousticScore, float Score, int Exit, int Previous, int NextAlternative);
}
