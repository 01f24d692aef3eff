using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>
/// The decoder: a time-synchronous Viterbi beam search of a <see cref="SearchNetwork"/>, by token passing. It recognises phones
/// and words alike. Call <see cref="Begin"/>, then <see cref="Advance"/> as frames arrive, then read the result. Not thread-safe.
/// </summary>
/// <remarks>
/// <para>
/// Layout. The unit of the search is a whole HMM of up to three states. An <see cref="ActiveHmm"/> holds its tokens in the four
/// lanes of 128-bit vectors: lane 0 is the token that is about to enter, and lanes 1 to 3 are the states. Active HMMs lie in one
/// array, and a node's <see cref="SearchNode.Slot"/> is its index there. A token that leaves an HMM is recorded in the
/// <see cref="BackPointerTable"/>. Scores are natural logs, and higher is better. Each frame subtracts the best score of the
/// frame before, so that floats stay precise; the sum of what was subtracted is kept as a double.
/// </para>
/// <para>
/// Algorithm. Each frame has three steps. <see cref="ProcessEmitting"/> makes the Viterbi step within every active HMM.
/// <see cref="Prune"/> drops the HMMs outside the beam and records the exits from the others. <see cref="PropagateExits"/> passes
/// those exits along the network's links, through junctions at word boundaries, into lane 0 of the next HMMs. Acoustic scores are
/// computed for a block of frames at a time, or for each frame's active states if the scorer is an
/// <see cref="IActiveStateScorer"/>. Between blocks the table is cleared of dead paths when it has grown large.
/// </para>
/// </remarks>
internal sealed class BeamSearch
{
    private const int LaneCount = 4;
    private const int EntryLane = 0;
    private const int HistogramBins = 128;

    // Leaving a word starts many others and so takes the most work. Word ends are pruned with this fraction of the beam.
    private const float WordEndBeamFraction = 0.7f;

    // An arriving token's node is prefetched this many tokens before it is entered.
    private const int PrefetchDistance = 24;

    private readonly SearchWeights weights;
    private readonly SearchNetwork network;
    private readonly AcousticLookAhead lookAhead;
    private readonly BackPointerTable exits;
    private readonly SearchTraceback traceback;
    private readonly StructList<ActiveHmm> active = new();

    // Within one frame: the tokens that have followed a link but not yet entered its node, and the best token at each junction.
    private readonly StructList<Token> arrivals = new();
    private readonly StructList<Token> junctionTokens = new();

    private readonly StructList<int> exitRenumbering = new();

    private SearchBeams beams = new(0, 0);
    private FrameScores scores = null!;
    private float[]? boundaryScores;
    private int frame;
    private int nextCompactionCount;

    // The latest frame's best score and its pruning threshold. Like all tokens' scores, they are scoreOffset below the true ones.
    private float bestScore;
    private float threshold;
    private double scoreOffset;

    public BeamSearch(HmmTable table, SearchVocabulary vocabulary, SearchWeights weights)
    {
        this.weights = weights;
        network = new SearchNetwork(table, vocabulary, weights);
        lookAhead = new AcousticLookAhead(table.EntryStates, table.StateCount);
        exits = new BackPointerTable(network, vocabulary);
        traceback = new SearchTraceback(network, exits, vocabulary, weights);
    }

    /// <summary>The number of exits at which those of dead paths are first removed.</summary>
    internal int CompactionThreshold { get; init; } = 1 << 20;

    /// <summary>True when some path ends a sentence at the current frame.</summary>
    public bool ReachedFinal => traceback.FinalExits(frame).Length > 0;

    /// <summary>Starts an utterance.</summary>
    /// <param name="scores">Computes the acoustic scores of its frames.</param>
    /// <param name="beams">The pruning limits.</param>
    /// <param name="boundaryScores">Unless null, entry t is added to the score of each phone that exits into frame t.</param>
    public void Begin(FrameScores scores, SearchBeams beams, float[]? boundaryScores = null)
    {
        foreach (ref ActiveHmm hmm in active.Span)
        {
            network[hmm.Node].Slot = SearchNode.Inactive;
        }

        active.Clear();
        this.scores = scores;
        this.beams = beams;
        this.boundaryScores = boundaryScores;
        frame = 0;
        nextCompactionCount = CompactionThreshold;
        bestScore = 0;
        threshold = LogDomain.Zero;
        scoreOffset = 0;
        exits.Begin(network.Begin());
        PropagateExits(firstExit: 0, lookAhead.PenaltiesAtStart());
    }

    /// <summary>Continues the search through the next frames of the utterance.</summary>
    public void Advance(MatrixView features)
    {
        for (int blockStart = 0; blockStart < features.RowCount; blockStart += Panel.Width)
        {
            int blockLength = scores.LoadBlock(features, blockStart);
            bool usesActiveStates = scores.UsesActiveStates;
            if (usesActiveStates)
            {
                // The scores of later frames depend on which states will be active, so there is nothing to look ahead at.
                lookAhead.Clear();
            }
            else
            {
                RequestBlockScores(blockLength);
            }

            for (int frameInBlock = 0; frameInBlock < blockLength; frameInBlock++)
            {
                int firstExit = exits.Count;
                ProcessEmitting(usesActiveStates ? ScoreActiveStates(frameInBlock) : scores.Read(frameInBlock));
                Prune();
                PropagateExits(firstExit, lookAhead.PenaltiesAfter(frameInBlock));
                frame++;
            }

            if (exits.Count >= nextCompactionCount)
            {
                CompactExits();
            }
        }
    }

    /// <summary>The best path that ends a sentence at the current frame; failing that, <see cref="BestPartialPath"/>.</summary>
    public Hypothesis BestPath()
    {
        (int Exit, float Score)[] finalExits = traceback.FinalExits(frame);
        if (finalExits.Length == 0)
        {
            return BestPartialPath();
        }

        (int exit, float score) = finalExits.MaxBy(final => final.Score);
        return new Hypothesis(exits.TraceBackWords(exit), scoreOffset + score);
    }

    /// <summary>The words that the best token has finished, wherever in a word it now is.</summary>
    public Hypothesis BestPartialPath()
    {
        float score = LogDomain.Zero;
        int backPointer = 0;
        foreach (ref ActiveHmm hmm in active.Span)
        {
            for (int lane = EntryLane + 1; lane < LaneCount; lane++)
            {
                if (hmm.Scores[lane] > score)
                {
                    score = hmm.Scores[lane];
                    backPointer = hmm.BackPointers[lane];
                }
            }
        }

        return new Hypothesis(exits.TraceBackWords(exits.LatestWordEnd(backPointer)), scoreOffset + score);
    }

    /// <summary>
    /// The lattice of the frames so far, from <see cref="SearchTraceback.BuildLattice"/>. When that finds none, as when no path
    /// ends a sentence, the lattice holds only <see cref="BestPath"/>.
    /// </summary>
    public DecodedLattice BuildLattice(string source, bool allTimings = false) =>
        traceback.BuildLattice(frame, beams.LatticeBeam, allTimings, source)
        ?? DecodedLattice.FromHypothesis(BestPath(), weights.LatticeWeights);

    // Gives each state's lane the value of the lane before it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<T> ShiftLanes<T>(Vector128<T> lanes) =>
        Vector128.Shuffle(lanes.AsInt32(), Vector128.Create(0, 0, 1, 2)).As<int, T>();

    // Gives every lane the greatest of the four values.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> MaxAcrossLanes(Vector128<float> lanes)
    {
        Vector128<float> pairs = Vector128.MaxNative(lanes, Vector128.Shuffle(lanes, Vector128.Create(2, 3, 0, 1)));
        return Vector128.MaxNative(pairs, Vector128.Shuffle(pairs, Vector128.Create(1, 0, 3, 2)));
    }

    // Refers to one lane in memory, so that it can be read or written without the others.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T Lane<T>(ref Vector128<T> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector128<T>, T>(ref vector), lane);

    private void RequestBlockScores(int blockLength)
    {
        foreach (ref ActiveHmm hmm in active.Span)
        {
            RequestScores(hmm.Hmm);
        }

        lookAhead.LoadBlock(scores, blockLength, beams.Beam);
    }

    // A state is active if it has a token, or the lane before it has one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ScoreColumn ScoreActiveStates(int frameInBlock)
    {
        scores.ClearRequests();
        foreach (ref ActiveHmm hmm in active.Span)
        {
            ref readonly PackedHmm model = ref network.Table.Hmms[hmm.Hmm];
            ReadOnlySpan<int> states = [model.FirstState, model.SecondState, model.ThirdState];
            Vector128<float> bestTokens = Vector128.MaxNative(hmm.Scores, ShiftLanes(hmm.Scores));
            for (int position = 0; position < states.Length; position++)
            {
                if (bestTokens[position + 1] > LogDomain.Zero)
                {
                    scores.Request(states[position]);
                }
            }
        }

        return scores.ReadActive(frameInBlock);
    }

    // The first state needs no request here, because the look-ahead requests every first state.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RequestScores(int hmm)
    {
        ref readonly PackedHmm model = ref network.Table.Hmms[hmm];
        scores.Request(model.SecondState);
        scores.Request(model.ThirdState);
    }

    // Makes the Viterbi step in all states of each active HMM at once: a state keeps its own token or takes that of the lane
    // before, whichever scores better, and adds its acoustic score. The entry lane has no self-loop, and so becomes empty.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ProcessEmitting(ScoreColumn emissions)
    {
        ReadOnlySpan<PackedHmm> models = network.Table.Hmms;
        Vector128<float> previousBest = Vector128.Create(bestScore);
        Vector128<float> frameBest = Vector128.Create(LogDomain.Zero);
        Vector128<int> frameBits = Vector128.Create(frame & HmmExit.FrameMask);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            ref readonly PackedHmm model = ref models[hmm.Hmm];
            Vector128<float> loopScores = hmm.Scores + model.LogLoop;
            Vector128<float> advanceScores = ShiftLanes(hmm.Scores) + model.LogAdvance;

            // A token that advances takes its history along, and notes the frame.
            Vector128<int> advances = Vector128.GreaterThan(advanceScores, loopScores).AsInt32();
            hmm.BackPointers = Vector128.ConditionalSelect(advances, ShiftLanes(hmm.BackPointers), hmm.BackPointers);
            hmm.EntryScores = Vector128.ConditionalSelect(advances.AsSingle(), ShiftLanes(hmm.EntryScores), hmm.EntryScores);
            hmm.TransitionFrames = Vector128.ConditionalSelect(
                advances, (ShiftLanes(hmm.TransitionFrames) << HmmExit.FrameBits) | frameBits, hmm.TransitionFrames);

            Vector128<float> acousticScores = Vector128.Create(
                0, emissions[model.FirstState], emissions[model.SecondState], emissions[model.ThirdState]);
            Vector128<float> newScores = Vector128.MaxNative(loopScores, advanceScores) + (acousticScores - previousBest);
            hmm.Scores = newScores;

            Vector128<float> hmmBest = MaxAcrossLanes(newScores);
            hmm.BestScore = hmmBest.ToScalar();
            frameBest = Vector128.MaxNative(frameBest, hmmBest);
        }

        scoreOffset += bestScore;
        exits.NextFrame(scoreOffset);
        bestScore = frameBest.ToScalar();
    }

    // Drops the HMMs outside the beam, and records an exit for each of the others whose last state can leave within it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prune()
    {
        threshold = bestScore - (active.Count > beams.MaxActive ? HistogramBeam() : beams.Beam);
        float wordEndThreshold = bestScore - (WordEndBeamFraction * beams.Beam);
        float boundaryScore = boundaryScores?[frame + 1] ?? 0;
        ReadOnlySpan<PackedHmm> models = network.Table.Hmms;
        Span<ActiveHmm> hmms = active.Span;
        int keptCount = hmms.Length;
        int lastLane = network.Table.StatesPerPhone;
        for (int slot = keptCount - 1; slot >= 0; slot--)
        {
            ref ActiveHmm hmm = ref hmms[slot];
            if (hmm.BestScore < threshold)
            {
                // The last HMM, which has been visited already, moves into the slot. It may be the one that is dropped.
                keptCount--;
                network[hmms[keptCount].Node].Slot = slot;
                network[hmm.Node].Slot = SearchNode.Inactive;
                hmm = hmms[keptCount];
                continue;
            }

            float exitScore = Lane(ref hmm.Scores, lastLane) + models[hmm.Hmm].LogExit + boundaryScore;
            if (exitScore >= threshold && (exitScore >= wordEndThreshold || !hmm.EndsWord))
            {
                int backPointer = Lane(ref hmm.BackPointers, lastLane);
                float entryScore = Lane(ref hmm.EntryScores, lastLane);
                CpuCache.Prefetch(ref network[hmm.Node]);
                int transitionFrames = Lane(ref hmm.TransitionFrames, lastLane);
                exits.Add(new HmmExit(hmm.Node, backPointer, frame + 1, exitScore, entryScore, transitionFrames));
            }
        }

        active.Truncate(keptCount);
    }

    // Histogram pruning: returns the narrowest beam, in whole bins, that keeps MaxActive HMMs, or else the full beam.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float HistogramBeam()
    {
        // The extra bin takes the HMMs outside the full beam.
        Span<int> counts = stackalloc int[HistogramBins + 1];
        float binsPerUnit = HistogramBins / beams.Beam;
        foreach (ref ActiveHmm hmm in active.Span)
        {
            int bin = (int)float.MinNative((bestScore - hmm.BestScore) * binsPerUnit, HistogramBins);
            counts[bin]++;
        }

        int keptBins = 0;
        int keptHmms = 0;
        while (keptBins < HistogramBins && keptHmms < beams.MaxActive)
        {
            keptHmms += counts[keptBins];
            keptBins++;
        }

        return keptBins / binsPerUnit;
    }

    // Passes the exits from `firstExit` on into the next HMMs. The network is far larger than the cache, so the work is done in
    // stages, each of which prefetches the memory that the next will need.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PropagateExits(int firstExit, ReadOnlySpan<float> lookAheadPenalties)
    {
        for (int index = firstExit; index < exits.Count; index++)
        {
            network.PrefetchLinks(exits[index].Node);
        }

        for (int index = firstExit; index < exits.Count; index++)
        {
            FollowLinks(new Token(exits[index].Node, exits[index].Score, index), lookAheadPenalties);
        }

        EnterArrivals();

        // Junctions lead only to HMMs, so one more round empties them.
        foreach (Token token in junctionTokens.Span)
        {
            network[token.Node].Slot = SearchNode.Inactive;
            FollowLinks(token, lookAheadPenalties);
        }

        junctionTokens.Clear();
        EnterArrivals();
    }

    // Adds an arrival for each link of the token's node that stays within the beam even after its look-ahead penalty.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FollowLinks(Token token, ReadOnlySpan<float> lookAheadPenalties)
    {
        ReadOnlySpan<SearchLink> links = network.LinksOf(token.Node);
        int oldCount = arrivals.Count;
        int keptCount = 0;
        float minScore = threshold;
        Span<Token> newArrivals = arrivals.Extend(links.Length);
        foreach (SearchLink link in links)
        {
            // Links come best first, so all those after one outside the beam are outside it too.
            float score = token.Score + link.Weight;
            if (score < minScore)
            {
                break;
            }

            // The token is always written, and is kept by counting it, because a branch here would be mispredicted.
            newArrivals[keptCount] = new Token(link.Target, score, token.BackPointer);
            keptCount += score + lookAheadPenalties[link.EntryState] >= minScore ? 1 : 0;
        }

        arrivals.Truncate(oldCount + keptCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EnterArrivals()
    {
        // The loop starts early in order to prefetch the nodes of the first tokens.
        Span<Token> tokens = arrivals.Span;
        for (int index = -PrefetchDistance; index < tokens.Length; index++)
        {
            if (index + PrefetchDistance < tokens.Length)
            {
                CpuCache.Prefetch(ref network[tokens[index + PrefetchDistance].Node]);
            }

            if (index >= 0)
            {
                EnterNode(tokens[index].Node, tokens[index].Score, tokens[index].BackPointer);
            }
        }

        arrivals.Clear();
    }

    // Puts a token at a junction or in an HMM's entry lane, unless a better one is there. An inactive node becomes active.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EnterNode(int target, float score, int backPointer)
    {
        ref SearchNode node = ref network[target];
        if (node.IsJunction)
        {
            if (!node.IsActive)
            {
                network.PrefetchLinks(target);
                node.Slot = junctionTokens.Add(new Token(target, score, backPointer));
            }
            else if (score > junctionTokens[node.Slot].Score)
            {
                junctionTokens[node.Slot] = new Token(target, score, backPointer);
            }
        }
        else if (!node.IsActive)
        {
            RequestScores(node.Hmm);
            node.Slot = active.Add(new ActiveHmm
            {
                Scores = Vector128.Create(LogDomain.Zero).WithElement(EntryLane, score),
                BackPointers = Vector128.Create(backPointer),
                EntryScores = Vector128.Create(score),
                Node = target,
                Hmm = node.Hmm,
                EndsWord = node.EndsWord,
            });
        }
        else if (score > Lane(ref active[node.Slot].Scores, EntryLane))
        {
            ref ActiveHmm hmm = ref active[node.Slot];
            Lane(ref hmm.Scores, EntryLane) = score;
            Lane(ref hmm.EntryScores, EntryLane) = score;
            Lane(ref hmm.BackPointers, EntryLane) = backPointer;
        }
    }

    // Removes the exits that neither a token's path nor the lattice can use, so that memory grows with the size of the result
    // and not with the work of the search.
    private void CompactExits()
    {
        ReadOnlySpan<float> extraCosts = PruneExitsFromCurrentFrame();
        Span<int> renumbering = exitRenumbering.Reset(exits.Count);
        for (int index = 0; index < renumbering.Length; index++)
        {
            renumbering[index] = float.IsFinite(extraCosts[index]) ? 0 : -1;
        }

        foreach (ref ActiveHmm hmm in active.Span)
        {
            for (int lane = 0; lane < LaneCount; lane++)
            {
                renumbering[hmm.BackPointers[lane]] = 0;
            }
        }

        exits.Compact(renumbering);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            for (int lane = 0; lane < LaneCount; lane++)
            {
                ref int backPointer = ref Lane(ref hmm.BackPointers, lane);
                backPointer = renumbering[backPointer];
            }
        }

        nextCompactionCount = (2 * exits.Count) + CompactionThreshold;
    }

    // Returns each exit's extra cost, which is finite if the lattice may yet need the exit. Any token may turn out to be on the
    // best path, and so may any exit of this frame, since the utterance may end here. All of those therefore count as the best.
    private ReadOnlySpan<float> PruneExitsFromCurrentFrame()
    {
        BackwardPruner pruner = traceback.Pruner;
        pruner.Begin(frame);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            for (int lane = 0; lane < LaneCount; lane++)
            {
                if (hmm.Scores[lane] > LogDomain.Zero)
                {
                    pruner.AddLiveEntry(hmm.Node, exits[hmm.BackPointers[lane]].Frame, hmm.EntryScores[lane]);
                }
            }
        }

        for (int index = exits.Count - 1; index >= 0 && exits[index].Frame == frame; index--)
        {
            pruner.AddFinalExit(index, extraCost: 0);
        }

        if (beams.LatticeBeam > 0)
        {
            pruner.Run(beams.LatticeBeam);
        }

        return pruner.ExtraCosts;
    }

    /// <summary>A path between two HMMs: the node that it is at, its score, and the index of its latest exit.</summary>
    private record struct Token(int Node, float Score, int BackPointer);

    /// <summary>The tokens in one node's HMM. Each vector has a lane for each token, as a <see cref="PackedHmm"/> has.</summary>
    private struct ActiveHmm
    {
        /// <summary>Each token's score, or log zero where there is no token.</summary>
        public Vector128<float> Scores;

        /// <summary>Each token's <see cref="HmmExit.EntryScore"/>.</summary>
        public Vector128<float> EntryScores;

        /// <summary>Each token's <see cref="HmmExit.Previous"/>.</summary>
        public Vector128<int> BackPointers;

        /// <summary>Each token's <see cref="HmmExit.TransitionFrames"/>.</summary>
        public Vector128<int> TransitionFrames;

        /// <summary>The node in the network.</summary>
        public int Node;

        /// <summary>A copy of the node's <see cref="SearchNode.Hmm"/>.</summary>
        public int Hmm;

        /// <summary>The greatest of <see cref="Scores"/> after the latest frame.</summary>
        public float BestScore;

        /// <summary>A copy of the node's <see cref="SearchNode.EndsWord"/>.</summary>
        public bool EndsWord;
    }
}
