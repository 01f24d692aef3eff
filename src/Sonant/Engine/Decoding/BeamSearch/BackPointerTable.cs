using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A token leaving an HMM. Scores are relative to the offset of the frame at which they were held.</summary>
/// <param name="Node">The HMM's node in the network.</param>
/// <param name="Previous">The exit by which the token came to it.</param>
/// <param name="Frame">The frame after its last.</param>
/// <param name="Score">On leaving.</param>
/// <param name="EntryScore">On entering.</param>
/// <param name="TransitionFrames">The low 16 bits of each frame at which it moved to a later state, the latest lowest.</param>
internal readonly record struct HmmExit(int Node, int Previous, int Frame, float Score, float EntryScore, int TransitionFrames);

/// <summary>
/// Every exit of a search, in order of time. A token holds the index of its latest, which leads back along its path, and a
/// lattice is found from the others. Exit 0 is the start of the utterance.
/// </summary>
internal sealed class BackPointerTable(SearchNetwork network, SearchVocabulary vocabulary)
{
    private readonly StructList<HmmExit> exits = new();
    private readonly StructList<double> scoreOffsets = new();

    public int Count => exits.Count;

    public ref readonly HmmExit this[int index] => ref exits[index];

    public void Begin(int startNode)
    {
        exits.Clear();
        scoreOffsets.Clear();
        exits.Add(new HmmExit(startNode, 0, 0, 0, 0, 0));
        scoreOffsets.Add(0);
    }

    /// <summary>Starts the next frame, whose scores are <paramref name="offset"/> less than the true ones.</summary>
    public void NextFrame(double offset) => scoreOffsets.Add(offset);

    public void Add(in HmmExit exit) => exits.Add(exit);

    public int StartFrameOf(int index) => exits[exits[index].Previous].Frame;

    public double AcousticScoreOf(int index) =>
        scoreOffsets[exits[index].Frame] - scoreOffsets[StartFrameOf(index)] + exits[index].Score - exits[index].EntryScore;

    /// <summary>The exit at which the path to <paramref name="index"/> last finished a word.</summary>
    public int LatestWordEnd(int index)
    {
        while (!network.EndsWord(exits[index].Node))
        {
            index = exits[index].Previous;
        }

        return index;
    }

    /// <summary>The words of the path to an exit that ends one.</summary>
    public DecodedWord[] TraceBackWords(int index)
    {
        Stack<DecodedWord> words = [];
        for (; index > 0; index = LatestWordEnd(exits[index].Previous))
        {
            words.Push(WordOf(TraceBack(index)));
        }

        return [.. words];
    }

    /// <summary>The word whose phones are the first of these exits, which come latest first.</summary>
    public DecodedWord WordOf(IEnumerable<int> backwards)
    {
        VocabularyEntry entry = vocabulary.Entries[network.WordExitOf(exits[backwards.First()].Node).Entry];
        return new DecodedWord(entry, [.. backwards.Take(entry.Phones.Length).Reverse().Zip(entry.Phones, PhoneOf)]);
    }

    /// <summary>
    /// Forgets all exits but those that are not negative in <paramref name="marks"/> and the paths to them. Each mark becomes
    /// its exit's new index.
    /// </summary>
    public void Compact(Span<int> marks)
    {
        for (int index = Count - 1; index >= 0; index--)
        {
            marks[exits[index].Previous] = marks[index] >= 0 ? 0 : marks[exits[index].Previous];
        }

        int kept = 0;
        for (int index = 0; index < marks.Length; index++)
        {
            if (marks[index] >= 0)
            {
                marks[index] = kept;
                exits[kept++] = exits[index] with { Previous = marks[exits[index].Previous] };
            }
        }

        exits.Truncate(kept);
    }

    private IEnumerable<int> TraceBack(int index)
    {
        for (; index > 0; index = exits[index].Previous)
        {
            yield return index;
        }
    }

    private TimedPhone PhoneOf(int index, int phone)
    {
        (HmmExit exit, int start, int length) = (exits[index], StartFrameOf(index), network.Table.StatesPerPhone);
        PackedHmm hmm = network.Table.Hmms[network[exit.Node].Hmm];

        // Only a state that lasts over ten minutes can be misplaced, and it still stays within its phone.
        int Step(int back) => Math.Max(start, exit.Frame - ((exit.Frame - (exit.TransitionFrames >> (16 * back))) & 0xFFFF));
        int third = length == 3 ? Step(0) : exit.Frame, second = length == 1 ? exit.Frame : Math.Min(Step(length - 2), third);
        return new TimedPhone(
            phone, new(hmm.FirstState, start, second), new(hmm.SecondState, second, third), new(hmm.ThirdState, third, exit.Frame));
    }
}
