using System.Runtime.CompilerServices;
using Sonant.IO;
using static Sonant.IO.BinaryFields;
using static Sonant.IO.PackedArrays;

namespace Sonant.Text;

/// <summary>
/// A back-off model as states and arcs. The states are histories, which form a tree with the empty history at its root,
/// and are numbered breadth first. Any other history behaves as its longest suffix that is a state.
/// </summary>
internal sealed class NGramAutomaton
{
    private readonly int[] firstArc;
    private readonly NGramArc[] arcs;
    private readonly float[] backOffWeights;
    private readonly int[] backOffStates;
    private readonly byte[] historyLengths;

    /// <summary>Completes the tree with the links to suffixes, as Aho and Corasick's string matcher does.</summary>
    /// <param name="order">The length of the longest n-grams.</param>
    /// <param name="firstArc">Where each state's arcs start; then their total.</param>
    /// <param name="arcs">
    /// Each state's in order of word. Next is 0 unless the n-gram is itself a state. The probability is NaN for an n-gram
    /// that a pruned model lacks although it has longer ones that begin with it.
    /// </param>
    /// <param name="backOffWeights">One for each state.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public NGramAutomaton(int order, int[] firstArc, NGramArc[] arcs, float[] backOffWeights)
    {
        (Order, this.firstArc, this.arcs, this.backOffWeights) = (order, firstArc, arcs, backOffWeights);
        backOffStates = new int[StateCount];
        historyLengths = new byte[StateCount];
        backOffStates[0] = -1;
        for (int state = 0; state < StateCount; state++)
        {
            foreach (ref NGramArc arc in arcs.AsSpan(firstArc[state]..firstArc[state + 1]))
            {
                // Shorter histories come earlier, so their arcs are complete.
                int suffix = 0;
                float backedOff = state == 0 ? 0 : backOffWeights[state] + Score(backOffStates[state], arc.Word, out suffix);
                if (arc.NextState != 0)
                {
                    Require(arc.NextState > state && historyLengths[state] + 1 < order, "the n-grams are no tree of their order");
                    backOffStates[arc.NextState] = suffix;
                    historyLengths[arc.NextState] = (byte)(historyLengths[state] + 1);
                }

                float logProbability = float.IsNaN(arc.LogProbability) ? backedOff : arc.LogProbability;
                arc = new NGramArc(arc.Word, logProbability, arc.NextState != 0 ? arc.NextState : suffix);
            }
        }
    }

    public int Order { get; }

    public int StateCount => backOffWeights.Length;

    /// <summary>Reads the tree alone and derives the links, so that no file can hold a stray index or a back-off loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static NGramAutomaton Read(BinaryReader reader, int wordCount)
    {
        int order = reader.ReadByte();
        int[] arcCounts = reader.ReadIntegers();
        ReadOnlySpan<byte> steps = reader.ReadByteSpan();
        ReadOnlySpan<float> logProbabilities = reader.ReadSingles(), backOffWeights = reader.ReadSingles();
        Require(order is >= 1 and <= LanguageModel.MaxOrder, "the language model's order is out of range");
        Require(arcCounts.Length > 0 && arcCounts[0] == wordCount, "the unigrams do not match the vocabulary");

        int[] firstArc = OffsetsFromLengths(arcCounts, minLength: 0, logProbabilities.Length);
        NGramArc[] arcs = GC.AllocateUninitializedArray<NGramArc>(logProbabilities.Length);
        int stateCount = 1;
        for (int state = 0; state < arcCounts.Length; state++)
        {
            for (int arc = firstArc[state], word = -1; arc < firstArc[state + 1]; arc++)
            {
                int step = TakeInteger(ref steps);
                word += 1 + (step >> 1);
                Require((uint)word < wordCount, "a word is outside the vocabulary");
                arcs[arc] = new NGramArc(word, logProbabilities[arc], (step & 1) == 1 ? stateCount++ : 0);
            }
        }

        Require(steps.IsEmpty, "the n-grams and their probabilities do not match");
        Require(stateCount == arcCounts.Length && stateCount == backOffWeights.Length, "the n-grams and states do not match");
        return new NGramAutomaton(order, firstArc, arcs, backOffWeights.ToArray());
    }

    public void Write(BinaryWriter writer)
    {
        // For each arc: twice the number of word ids skipped since the last, plus 1 if its n-gram is a state.
        List<int> steps = new(arcs.Length);
        for (int state = 0; state < StateCount; state++)
        {
            int previous = -1;
            foreach (NGramArc arc in Arcs(state))
            {
                steps.Add((2 * (arc.Word - previous - 1)) + (ExtendsHistory(state, arc) ? 1 : 0));
                previous = arc.Word;
            }
        }

        writer.Write((byte)Order);
        writer.WriteIntegers(LengthsFromOffsets(firstArc));
        writer.WriteIntegers(steps);
        writer.WriteSingles(Array.ConvertAll(arcs, arc => arc.LogProbability));
        writer.WriteSingles(backOffWeights);
    }

    /// <summary>Without the n-grams that are longer than <paramref name="order"/>.</summary>
    public NGramAutomaton TruncateToOrder(int order)
    {
        int states = historyLengths.Count(length => length < order);
        NGramArc[] kept = arcs[..firstArc[states]];
        for (int state = 0; state < states; state++)
        {
            foreach (ref NGramArc arc in kept.AsSpan(firstArc[state]..firstArc[state + 1]))
            {
                arc = arc with { NextState = ExtendsHistory(state, arc) && arc.NextState < states ? arc.NextState : 0 };
            }
        }

        return new NGramAutomaton(Math.Min(order, Order), firstArc[..(states + 1)], kept, backOffWeights[..states]);
    }

    public ReadOnlySpan<NGramArc> Arcs(int state) => arcs.AsSpan(firstArc[state], firstArc[state + 1] - firstArc[state]);

    public int BackOff(int state, out float weight)
    {
        weight = backOffWeights[state];
        return backOffStates[state];
    }

    /// <summary>The number of words in the state's history.</summary>
    public int HistoryLength(int state) => historyLengths[state];

    /// <summary>True when the arc's whole n-gram is the history of the state that it leads to.</summary>
    public bool ExtendsHistory(int state, NGramArc arc) => historyLengths[arc.NextState] > historyLengths[state];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Score(int state, int word, out int next)
    {
        float weight = 0;
        int arc;
        while ((arc = FindArc(state, word)) < 0)
        {
            weight += backOffWeights[state];
            state = backOffStates[state];
        }

        next = arcs[arc].NextState;
        return weight + arcs[arc].LogProbability;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindArc(int state, int word)
    {
        if (state == 0)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)word, (uint)firstArc[1], nameof(word));
            return word;
        }

        int low = firstArc[state], high = firstArc[state + 1];
        while (low < high)
        {
            int middle = (low + high) >>> 1, found = arcs[middle].Word;
            if (found == word)
            {
                return middle;
            }

            (low, high) = found < word ? (middle + 1, high) : (low, middle);
        }

        return -1;
    }
}
