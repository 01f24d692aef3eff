using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>The record of a token leaving an HMM. Each score is relative to the score offset at its own time.</summary>
/// <param name="Node">The HMM's node in the <see cref="SearchNetwork"/>.</param>
/// <param name="Previous">The index of the exit from which the token entered this HMM.</param>
/// <param name="Frame">The frame after the token's last in this HMM.</param>
/// <param name="Score">The token's score on leaving.</param>
/// <param name="EntryScore">The token's score on entering.</param>
/// <param name="TransitionFrames">
/// The frames at which the token entered the last state (in the low half) and the state before it (in the high half), each cut to
/// its low <see cref="FrameBits"/> bits.
/// </param>
internal readonly record struct HmmExit(int Node, int Previous, int Frame, float Score, float EntryScore, int TransitionFrames)
{
    public const int FrameBits = 16;
    public const int FrameMask = (1 << FrameBits) - 1;
}

/// <summary>
/// Every <see cref="HmmExit"/> of a <see cref="BeamSearch"/>, in order of time. A token's back pointer is the index of its latest
/// exit, from which the path leads back phone by phone. The exits off the best path supply the lattice. Exit 0 stands for the
/// start of the utterance.
/// </summary>
internal sealed class BackPointerTable(SearchNetwork network, SearchVocabulary vocabulary)
{
    private readonly StructList<HmmExit> exits = new();

    // Entry t is what must be added to a score held after t frames to give the true one.
    private readonly StructList<double> scoreOffsets = new();

    public int Count => exits.Count;

    public ref readonly HmmExit this[int index] => ref exits[index];

    /// <summary>Starts an utterance with exit 0, which leaves <paramref name="startNode"/> before the first frame.</summary>
    public void Begin(int startNode)
    {
        exits.Clear();
        scoreOffsets.Clear();
        exits.Add(new HmmExit(startNode, Previous: 0, Frame: 0, Score: 0, EntryScore: 0, TransitionFrames: 0));
        scoreOffsets.Add(0);
    }

    /// <summary>Starts the next frame, whose scores are <paramref name="offset"/> less than the true ones.</summary>
    public void NextFrame(double offset) => scoreOffsets.Add(offset);

    public void Add(in HmmExit exit) => exits.Add(exit);

    /// <summary>The first frame that an exit's token spent in its HMM.</summary>
    public int StartFrameOf(int index) => exits[exits[index].Previous].Frame;

    /// <summary>The log score that an exit's token gained within its HMM, from emissions and transitions.</summary>
    public double AcousticScoreOf(int index) =>
        scoreOffsets[exits[index].Frame] - scoreOffsets[StartFrameOf(index)] + exits[index].Score - exits[index].EntryScore;

    /// <summary>The exit at which the path to <paramref name="index"/> last finished a word, which may be that exit.</summary>
    public int LatestWordEnd(int index)
    {
        while (!network.EndsWord(exits[index].Node))
        {
            index = exits[index].Previous;
        }

        return index;
    }

    /// <summary>The words, in order, of the path to an exit that ends a word.</summary>
    public DecodedWord[] TraceBackWords(int index)
    {
        Stack<DecodedWord> words = [];
        while (index > 0)
        {
            words.Push(WordOf(TraceBack(index)));
            index = LatestWordEnd(exits[index].Previous);
        }

        return [.. words];
    }

    /// <summary>The word that a path has just finished, given the path's exits from the word's last phone backwards.</summary>
    public DecodedWord WordOf(IEnumerable<int> exitsBackwards)
    {
        int lastNode = exits[exitsBackwards.First()].Node;
        VocabularyEntry entry = vocabulary.Entries[network.WordExitOf(lastNode).Entry];
        IEnumerable<int> phoneExits = exitsBackwards.Take(entry.Phones.Length).Reverse();
        return new DecodedWord(entry, [.. phoneExits.Zip(entry.Phones, TimedPhoneOf)]);
    }

    /// <summary>Removes every exit except the marked ones and those on the paths to them.</summary>
    /// <param name="renumbering">
    /// An entry for each exit. On the way in, 0 marks an exit and -1 does not. On the way out, each exit that was kept has its
    /// new index.
    /// </param>
    public void Compact(Span<int> renumbering)
    {
        for (int index = Count - 1; index >= 0; index--)
        {
            if (renumbering[index] >= 0)
            {
                renumbering[exits[index].Previous] = 0;
            }
        }

        int keptCount = 0;
        for (int index = 0; index < renumbering.Length; index++)
        {
            if (renumbering[index] >= 0)
            {
                renumbering[index] = keptCount;
                exits[keptCount++] = exits[index] with { Previous = renumbering[exits[index].Previous] };
            }
        }

        exits.Truncate(keptCount);
    }

    // Recovers the first frame of a state from its low bits. Only a state that lasts over ten minutes can be misplaced, and it
    // still stays within its phone.
    private static int StateStartOf(in HmmExit exit, int statesBeforeLast, int phoneStart)
    {
        int lowBits = exit.TransitionFrames >> (HmmExit.FrameBits * statesBeforeLast);
        int framesBeforeExit = (exit.Frame - lowBits) & HmmExit.FrameMask;
        return Math.Max(phoneStart, exit.Frame - framesBeforeExit);
    }

    private IEnumerable<int> TraceBack(int index)
    {
        while (index > 0)
        {
            yield return index;
            index = exits[index].Previous;
        }
    }

    private TimedPhone TimedPhoneOf(int index, int phone)
    {
        HmmExit exit = exits[index];
        PackedHmm hmm = network.Table.Hmms[network[exit.Node].Hmm];
        int stateCount = network.Table.StatesPerPhone;
        int start = StartFrameOf(index);

        // A state that the HMM does not have gets no frames.
        int thirdStart = stateCount == 3 ? StateStartOf(exit, 0, start) : exit.Frame;
        int secondStart = stateCount >= 2 ? Math.Min(StateStartOf(exit, stateCount - 2, start), thirdStart) : exit.Frame;
        return new TimedPhone(
            phone,
            new TimedState(hmm.FirstState, start, secondStart),
            new TimedState(hmm.SecondState, secondStart, thirdStart),
            new TimedState(hmm.ThirdState, thirdStart, exit.Frame));
    }
}
