using System.Runtime.InteropServices;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Lattices;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>
/// Joins the phones that a <see cref="BackwardPruner"/> kept into words, and the words into a lattice without language-model
/// scores. A node is a frame with the phones on either side, so that every path has its exact acoustic score. Good until the
/// search goes on.
/// </summary>
internal sealed class LatticeBuilder(SearchNetwork network, BackPointerTable exits, SearchVocabulary vocabulary, SearchWeights settings)
{
    private readonly StructList<PartialWord> partials = new();
    private readonly Dictionary<(int Node, int Frame), int> firstPartialEntering = [];
    private readonly StructList<WordBoundary> boundaries = new();
    private readonly Dictionary<int, int> firstBoundaryAt = [];
    private readonly StructList<int> finishedWords = new();

    public int EntryOf(LatticeLink link) => link.TracebackIndex < 0 ? -1 : network.WordExitOf(exits[partials[link.TracebackIndex].Exit].Node).Entry;

    /// <summary>Not for the link that ends the sentence.</summary>
    public DecodedWord WordOf(LatticeLink link) => exits.WordOf(TraceBack(link.TracebackIndex));

    /// <param name="pruner">After it has run.</param>
    /// <param name="beam">The beam that it ran with.</param>
    /// <param name="frameCount">The length of the utterance.</param>
    public LatticeGraph? Build(BackwardPruner pruner, float beam, int frameCount)
    {
        partials.Clear();
        firstPartialEntering.Clear();
        boundaries.Clear();
        firstBoundaryAt.Clear();
        finishedWords.Clear();

        // The partials that each exit of the current frame ends.
        Dictionary<int, Range> made = [];
        int step = pruner.Transitions.Count - 1;
        for (int index = 0; index < exits.Count; made.Clear())
        {
            int frame = exits[index].Frame;
            for (; index < exits.Count && exits[index].Frame == frame; index++)
            {
                if (pruner.ExtraCosts[index] <= beam)
                {
                    made[index] = ExtendPartialWords(index, beam - pruner.ExtraCosts[index]);
                }
            }

            for (; step >= 0 && pruner.Transitions[step].Frame == frame; step--)
            {
                FollowTransition(pruner.Transitions[step], made);
            }
        }

        return BuildGraph(frameCount);
    }

    // Carries every beginning of a word that entered the exit's HMM through it.
    private Range ExtendPartialWords(int index, float remainingBeam)
    {
        (int first, HmmExit exit, double acoustic) = (partials.Count, exits[index], exits.AcousticScoreOf(index));
        int head = index > 0 ? firstPartialEntering.GetValueOrDefault((exit.Node, exits.StartFrameOf(index)), -1) : -1;
        for (int at = head; at >= 0; at = partials[at].NextAlternative)
        {
            PartialWord before = partials[at];
            if (exit.EntryScore - before.Score <= remainingBeam + 1e-2f)
            {
                float score = before.Score + exit.Score - exit.EntryScore;
                int added = partials.Add(before with { AcousticScore = before.AcousticScore + acoustic, Score = score, Exit = index });
                if (network.EndsWord(exit.Node))
                {
                    finishedWords.Add(added);
                }
            }
        }

        return first..partials.Count;
    }

    private void FollowTransition(SurvivingTransition step, Dictionary<int, Range> partialsByExit)
    {
        if (step.Exit < 0 || network.EndsWord(exits[step.Exit].Node))
        {
            (int left, int right) = step.Exit < 0 ? network.PhonesAt(step.Junction) : (PhoneSet.Silence, PhoneSet.Silence);
            EnterHmm(step, new PartialWord(BoundaryAt(new WordBoundary(step.Frame, left, right)), 0, step.Score, -1, -1, -1));
            return;
        }

        for (int at = partialsByExit[step.Exit].Start.Value; at < partialsByExit[step.Exit].End.Value; at++)
        {
            EnterHmm(step, partials[at] with { Score = partials[at].Score - exits[step.Exit].Score + step.Score, Previous = at });
        }
    }

    // Of the ways from one boundary into one HMM, only the best is kept.
    private void EnterHmm(SurvivingTransition step, PartialWord partial)
    {
        ref int head = ref CollectionsMarshal.GetValueRefOrAddDefault(firstPartialEntering, (step.Target, step.Frame), out bool exists);
        for (int at = exists ? head : -1; at >= 0; at = partials[at].NextAlternative)
        {
            if (partials[at].StartBoundary == partial.StartBoundary)
            {
                PartialWord better = partial.AcousticScore > partials[at].AcousticScore ? partial : partials[at];
                partials[at] = better with { Score = Math.Max(partial.Score, partials[at].Score), NextAlternative = partials[at].NextAlternative };
                return;
            }
        }

        head = partials.Add(partial with { NextAlternative = exists ? head : -1 });
    }

    // Every way to begin the utterance is node 0.
    private int BoundaryAt(WordBoundary boundary)
    {
        firstBoundaryAt.TryAdd(boundary.Frame, boundaries.Count);
        int first = firstBoundaryAt[boundary.Frame], found = boundaries.Span[first..].IndexOf(boundary);
        return boundary.Frame == 0 && boundaries.Count > 0 ? 0 : found >= 0 ? first + found : boundaries.Add(boundary);
    }

    private LatticeGraph? BuildGraph(int frameCount)
    {
        int last = BoundaryAt(new WordBoundary(frameCount, PhoneSet.Silence, PhoneSet.Silence));
        Dictionary<(int From, int Entry, int To), int> best = [];
        foreach (int word in finishedWords.Span)
        {
            HmmExit exit = exits[partials[word].Exit];
            WordExit ending = network.WordExitOf(exit.Node);
            int phone = vocabulary.Entries[ending.Entry].Phones[^1];
            int first = firstBoundaryAt.GetValueOrDefault(exit.Frame, last);
            for (int to = first; to <= last && boundaries[to].Frame == exit.Frame; to++)
            {
                if (ending.RightContexts.Allows[boundaries[to].Right]
                    && boundaries[to].Left == network.Table.EffectiveLeftContext(phone, boundaries[to].Right))
                {
                    ref int kept = ref CollectionsMarshal.GetValueRefOrAddDefault(
                        best, (partials[word].StartBoundary, ending.Entry, to), out bool exists);
                    kept = exists && partials[kept].AcousticScore >= partials[word].AcousticScore ? kept : word;
                }
            }
        }

        IEnumerable<LatticeLink> links = best.Select(
            each => LinkOf(each.Key.From, each.Key.To, vocabulary.Entries[each.Key.Entry], each.Value));
        IEnumerable<int> nodeFrames = boundaries.Span.ToArray().Select(boundary => boundary.Frame).Append(frameCount);
        return LatticeGraph.CreateConnected(
            [.. nodeFrames.Select(FrontEndSettings.SecondsAt)],
            [.. links.OrderBy(link => link.From), new LatticeLink(last, last + 1, null, 0, 0) { TracebackIndex = -1 }],
            settings.LatticeWeights);
    }

    private LatticeLink LinkOf(int from, int to, VocabularyEntry entry, int word) =>
        new(from, to, entry.Word < 0 ? null : entry.Label, partials[word].AcousticScore, 0)
        {
            Pronunciation = entry.Word < 0 ? -settings.SilencePenalty : settings.LatticeWeights.LanguageWeight * entry.LogProbability,
            TracebackIndex = word,
        };

    private IEnumerable<int> TraceBack(int partial)
    {
        for (; partial >= 0; partial = partials[partial].Previous)
        {
            yield return partials[partial].Exit;
        }
    }

    /// <summary>
    /// Where words meet: the frame at which one begins, the phone before it if that matters, and its first phone.
    /// </summary>
    private readonly record struct WordBoundary(int Frame, int Left, int Right);

    /// <summary>The phones of a word so far.</summary>
    /// <param name="StartBoundary">Where the word began.</param>
    /// <param name="AcousticScore">Their acoustic score.</param>
    /// <param name="Score">The search's score of the best path that says them.</param>
    /// <param name="Exit">The exit from the latest of them.</param>
    /// <param name="Previous">The partial that ends with the phone before the next, or -1.</param>
    /// <param name="NextAlternative">Another partial that enters the same HMM at the same frame, or -1.</param>
    private readonly record struct PartialWord(int StartBoundary, double AcousticScore, float Score, int Exit, int Previous, int NextAlternative);
}
