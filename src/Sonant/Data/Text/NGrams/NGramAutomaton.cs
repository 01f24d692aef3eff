using System.Runtime.CompilerServices;
using Sonant.IO;
using static Sonant.IO.BinaryFields;
using static Sonant.IO.PackedArrays;

namespace Sonant.Text;

/// <summary>
/// A back-off n-gram model as a finite-state automaton, with a state for each history and an arc for each n-gram. The histories
/// form a tree whose root, state 0, is the empty history, and are numbered breadth first. A history that is not a state behaves
/// as its longest suffix that is one. All scores are natural logarithms.
/// </summary>
internal sealed class NGramAutomaton
{
    private readonly int[] arcOffsets;
    private readonly NGramArc[] arcs;
    private readonly float[] backOffWeights;
    private readonly int[] backOffStates;
    private readonly byte[] historyLengths;

    /// <summary>
    /// Takes the tree of histories and completes it in place: every state gets its back-off state and every arc its next state.
    /// These links to suffixes are found as the failure links of Aho and Corasick's string matcher are.
    /// </summary>
    /// <param name="order">The length of the longest n-grams.</param>
    /// <param name="arcOffsets">The index of each state's first arc, followed by the number of arcs.</param>
    /// <param name="arcs">
    /// The arcs, sorted by word within each state. An arc's next state is 0 unless its n-gram is itself a state. Its probability
    /// is NaN if a pruned model lacks the n-gram although it has longer ones that begin with it.
    /// </param>
    /// <param name="backOffWeights">The back-off weight of each state.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public NGramAutomaton(int order, int[] arcOffsets, NGramArc[] arcs, float[] backOffWeights)
    {
        Order = order;
        this.arcOffsets = arcOffsets;
        this.arcs = arcs;
        this.backOffWeights = backOffWeights;
        backOffStates = new int[StateCount];
        historyLengths = new byte[StateCount];
        backOffStates[0] = -1;
        for (int state = 0; state < StateCount; state++)
        {
            foreach (ref NGramArc arc in arcs.AsSpan(arcOffsets[state]..arcOffsets[state + 1]))
            {
                // The back-off state has a shorter history and so a lower number, which means that its arcs are complete.
                int suffixState = 0;
                float backedOffScore = 0;
                if (state != 0)
                {
                    backedOffScore = backOffWeights[state] + Score(backOffStates[state], arc.Word, out suffixState);
                }

                bool nGramIsState = arc.NextState != 0;
                if (nGramIsState)
                {
                    Require(arc.NextState > state && historyLengths[state] + 1 < order, "the n-grams are no tree of their order");
                    backOffStates[arc.NextState] = suffixState;
                    historyLengths[arc.NextState] = (byte)(historyLengths[state] + 1);
                }

                float logProbability = float.IsNaN(arc.LogProbability) ? backedOffScore : arc.LogProbability;
                arc = new NGramArc(arc.Word, logProbability, nGramIsState ? arc.NextState : suffixState);
            }
        }
    }

    public int Order { get; }

    public int StateCount => backOffWeights.Length;

    /// <summary>
    /// Reads what <see cref="Write"/> wrote. Only the tree is stored and the links are derived, so that a damaged file cannot
    /// hold a stray state number or a back-off loop.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static NGramAutomaton Read(BinaryReader reader, int wordCount)
    {
        int order = reader.ReadByte();
        int[] arcCounts = reader.ReadIntegers();
        ReadOnlySpan<byte> arcCodes = reader.ReadByteSpan();
        ReadOnlySpan<float> logProbabilities = reader.ReadSingles();
        ReadOnlySpan<float> backOffWeights = reader.ReadSingles();
        Require(order is >= 1 and <= LanguageModel.MaxOrder, "the language model's order is out of range");
        Require(arcCounts.Length > 0 && arcCounts[0] == wordCount, "the unigrams do not match the vocabulary");

        int[] arcOffsets = OffsetsFromLengths(arcCounts, minLength: 0, logProbabilities.Length);
        NGramArc[] arcs = GC.AllocateUninitializedArray<NGramArc>(logProbabilities.Length);
        int stateCount = 1;
        for (int state = 0; state < arcCounts.Length; state++)
        {
            int word = -1;
            for (int arc = arcOffsets[state]; arc < arcOffsets[state + 1]; arc++)
            {
                int code = TakeInteger(ref arcCodes);
                int skippedWords = code >> 1;
                int nGramIsState = code & 1;
                word += 1 + skippedWords;
                Require((uint)word < wordCount, "a word is outside the vocabulary");
                arcs[arc] = new NGramArc(word, logProbabilities[arc], nGramIsState == 1 ? stateCount : 0);
                stateCount += nGramIsState;
            }
        }

        Require(arcCodes.IsEmpty, "the n-grams and their probabilities do not match");
        Require(stateCount == arcCounts.Length && stateCount == backOffWeights.Length, "the n-grams and states do not match");
        return new NGramAutomaton(order, arcOffsets, arcs, backOffWeights.ToArray());
    }

    public void Write(BinaryWriter writer)
    {
        // An arc's code is twice the number of word ids skipped since the state's previous arc, plus 1 if its n-gram is a state.
        List<int> arcCodes = new(arcs.Length);
        for (int state = 0; state < StateCount; state++)
        {
            int previousWord = -1;
            foreach (NGramArc arc in Arcs(state))
            {
                int skippedWords = arc.Word - previousWord - 1;
                arcCodes.Add((2 * skippedWords) + (ExtendsHistory(state, arc) ? 1 : 0));
                previousWord = arc.Word;
            }
        }

        writer.Write((byte)Order);
        writer.WriteIntegers(LengthsFromOffsets(arcOffsets));
        writer.WriteIntegers(arcCodes);
        writer.WriteSingles(Array.ConvertAll(arcs, arc => arc.LogProbability));
        writer.WriteSingles(backOffWeights);
    }

    /// <summary>Returns a copy without the n-grams that are longer than <paramref name="order"/>.</summary>
    public NGramAutomaton TruncateToOrder(int order)
    {
        int keptStates = historyLengths.Count(length => length < order);
        NGramArc[] keptArcs = arcs[..arcOffsets[keptStates]];
        for (int state = 0; state < keptStates; state++)
        {
            // The constructor expects the bare tree, and derives the other next states again.
            foreach (ref NGramArc arc in keptArcs.AsSpan(arcOffsets[state]..arcOffsets[state + 1]))
            {
                bool nGramIsKeptState = ExtendsHistory(state, arc) && arc.NextState < keptStates;
                if (!nGramIsKeptState)
                {
                    arc = arc with { NextState = 0 };
                }
            }
        }

        return new NGramAutomaton(Math.Min(order, Order), arcOffsets[..(keptStates + 1)], keptArcs, backOffWeights[..keptStates]);
    }

    /// <summary>The n-grams whose history is this state, sorted by word id.</summary>
    public ReadOnlySpan<NGramArc> Arcs(int state) => arcs.AsSpan(arcOffsets[state], arcOffsets[state + 1] - arcOffsets[state]);

    /// <summary>Returns the state to back off to, or -1 for state 0.</summary>
    public int BackOff(int state, out float weight)
    {
        weight = backOffWeights[state];
        return backOffStates[state];
    }

    /// <summary>The number of words in the state's history.</summary>
    public int HistoryLength(int state) => historyLengths[state];

    /// <summary>True when the arc's whole n-gram is the history of the state that it leads to.</summary>
    public bool ExtendsHistory(int state, NGramArc arc) => historyLengths[arc.NextState] > historyLengths[state];

    /// <summary>The word's log probability after the state's history, backing off until a state has an arc for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Score(int state, int word, out int next)
    {
        float totalBackOff = 0;
        while (true)
        {
            int arc = FindArc(state, word);
            if (arc >= 0)
            {
                next = arcs[arc].NextState;
                return totalBackOff + arcs[arc].LogProbability;
            }

            totalBackOff += backOffWeights[state];
            state = backOffStates[state];
        }
    }

    // Returns the index of the state's arc for the word, or -1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindArc(int state, int word)
    {
        // State 0 has an arc for every word, so it needs no binary search.
        if (state == 0)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)word, (uint)arcOffsets[1], nameof(word));
            return word;
        }

        int low = arcOffsets[state];
        int high = arcOffsets[state + 1];
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            int middleWord = arcs[middle].Word;
            if (middleWord == word)
            {
                return middle;
            }

            if (middleWord < word)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return -1;
    }
}
