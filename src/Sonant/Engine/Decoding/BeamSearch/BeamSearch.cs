using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>
/// Time-synchronous Viterbi search of a <see cref="SearchNetwork"/> by token passing. It recognises phones and words alike.
/// Scores are kept relative to the best of the frame before. Not thread-safe.
/// </summary>
internal sealed class BeamSearch
{
    private const int HistogramBins = 128;

    // Leaving a word starts many others and so costs the most; it gets this share of the beam.
    private const float WordEndBeamFraction = 0.7f;

    private readonly SearchWeights settings;
    private readonly SearchNetwork network;
    private readonly BackPointerTable exits;
    private readonly SearchTraceback traceback;
    private readonly StructList<ActiveHmm> active = new();
    private readonly StructList<Token> junctions = new(), arrivals = new();
    private readonly AcousticLookAhead lookAhead;
    private readonly StructList<int> exitRenumbering = new();
    private SearchBeams limits = new(0, 0);
    private FrameScores scores = null!;
    private float[]? boundaryScores;
    private int frame, compactAt;
    private float bestScore, threshold;
    private double scoreOffset;

    public BeamSearch(HmmTable table, SearchVocabulary vocabulary, SearchWeights settings)
    {
        (this.settings, network) = (settings, new SearchNetwork(table, vocabulary, settings));
        lookAhead = new AcousticLookAhead(table.EntryStates, table.StateCount);
        exits = new BackPointerTable(network, vocabulary);
        traceback = new SearchTraceback(network, exits, vocabulary, settings);
    }

    /// <summary>The number of exits at which dead ones are first dropped.</summary>
    internal int CompactionThreshold { get; init; } = 1 << 20;

    /// <summary>True when some path ends a sentence at the current frame.</summary>
    public bool ReachedFinal => traceback.FinalExits(frame).Length > 0;

    /// <summary>Starts an utterance.</summary>
    /// <param name="scores">Of its frames.</param>
    /// <param name="limits">The beams.</param>
    /// <param name="boundaryScores">Is added to the score of a phone that ends before each frame; null for nothing.</param>
    public void Begin(FrameScores scores, SearchBeams limits, float[]? boundaryScores = null)
    {
        foreach (ref ActiveHmm hmm in active.Span)
        {
            network[hmm.Node].Slot = -1;
        }

        active.Clear();
        (this.scores, this.limits, this.boundaryScores) = (scores, limits, boundaryScores);
        (frame, bestScore, scoreOffset, compactAt, threshold) = (0, 0, 0, CompactionThreshold, LogDomain.Zero);
        exits.Begin(network.Begin());
        PropagateExits(0, lookAhead.PenaltiesAtStart());
    }

    /// <summary>Searches on through the next frames of the utterance.</summary>
    public void Advance(MatrixView features)
    {
        for (int first = 0; first < features.RowCount; first += Panel.Width)
        {
            int count = scores.LoadBlock(features, first);
            foreach (ref ActiveHmm hmm in active.Span)
            {
                RequestScores(hmm.Hmm);
            }

            lookAhead.LoadBlock(scores, count, limits.Beam);
            for (int inBlock = 0; inBlock < count; inBlock++, frame++)
            {
                int firstExit = exits.Count;
                ProcessEmitting(scores.Read(inBlock));
                Prune();
                PropagateExits(firstExit, lookAhead.PenaltiesAfter(inBlock));
            }

            if (exits.Count >= compactAt)
            {
                CompactExits();
            }
        }
    }

    /// <summary>The best path that ends a sentence at the current frame; failing that, <see cref="BestPartialPath"/>.</summary>
    public Hypothesis BestPath() =>
        traceback.FinalExits(frame) is { Length: > 0 } endings && endings.MaxBy(each => each.Score) is var ending
        ? new Hypothesis(exits.TraceBackWords(ending.Exit), scoreOffset + ending.Score)
        : BestPartialPath();

    /// <summary>The words that the best path has finished.</summary>
    public Hypothesis BestPartialPath()
    {
        (float score, int path) = (LogDomain.Zero, 0);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            for (int lane = 1; lane < 4; lane++)
            {
                (score, path) = hmm.Scores[lane] > score ? (hmm.Scores[lane], hmm.BackPointers[lane]) : (score, path);
            }
        }

        return new Hypothesis(exits.TraceBackWords(exits.LatestWordEnd(path)), scoreOffset + score);
    }

    /// <summary>
    /// As <see cref="SearchTraceback.BuildLattice"/>; when no path ends a sentence, a lattice of <see cref="BestPartialPath"/>.
    /// </summary>
    public DecodedLattice BuildLattice(string source, bool allTimings = false) =>
        traceback.BuildLattice(frame, limits.LatticeBeam, allTimings, source)
        ?? DecodedLattice.FromHypothesis(BestPath(), settings.LatticeWeights);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<T> ShiftLanes<T>(Vector128<T> lanes) =>
        Vector128.Shuffle(lanes.AsInt32(), Vector128.Create(0, 0, 1, 2)).As<int, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T Lane<T>(ref Vector128<T> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector128<T>, T>(ref vector), lane);

    // The look-ahead has asked for every first state.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RequestScores(int hmm)
    {
        ref readonly PackedHmm model = ref network.Table.Hmms[hmm];
        scores.Request(model.SecondState);
        scores.Request(model.ThirdState);
    }

    // Moves every token one frame on within its HMM.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ProcessEmitting(ScoreColumn emissions)
    {
        ReadOnlySpan<PackedHmm> models = network.Table.Hmms;
        Vector128<float> shift = Vector128.Create(bestScore), highest = Vector128.Create(LogDomain.Zero);
        Vector128<int> now = Vector128.Create(frame & 0xFFFF);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            ref readonly PackedHmm model = ref models[hmm.Hmm];
            Vector128<float> staying = hmm.Scores + model.LogLoop;
            Vector128<float> moving = ShiftLanes(hmm.Scores) + model.LogAdvance;
            Vector128<int> moves = Vector128.GreaterThan(moving, staying).AsInt32();
            hmm.BackPointers = Vector128.ConditionalSelect(moves, ShiftLanes(hmm.BackPointers), hmm.BackPointers);
            hmm.EntryScores = Vector128.ConditionalSelect(moves.AsSingle(), ShiftLanes(hmm.EntryScores), hmm.EntryScores);
            hmm.TransitionFrames = Vector128.ConditionalSelect(moves, (ShiftLanes(hmm.TransitionFrames) << 16) | now, hmm.TransitionFrames);
            Vector128<float> emitted = Vector128.Create(
                0, emissions[model.FirstState], emissions[model.SecondState], emissions[model.ThirdState]);
            Vector128<float> next = hmm.Scores = Vector128.MaxNative(staying, moving) + (emitted - shift);
            next = Vector128.MaxNative(next, Vector128.Shuffle(next, Vector128.Create(2, 3, 0, 1)));
            next = Vector128.MaxNative(next, Vector128.Shuffle(next, Vector128.Create(1, 0, 3, 2)));
            hmm.BestScore = next.ToScalar();
            highest = Vector128.MaxNative(highest, next);
        }

        exits.NextFrame(scoreOffset += bestScore);
        bestScore = highest.ToScalar();
    }

    // Drops the HMMs outside the beam, and logs the tokens that leave the others.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prune()
    {
        threshold = bestScore - (active.Count > limits.MaxActive ? HistogramBeam() : limits.Beam);
        float wordThreshold = bestScore - (WordEndBeamFraction * limits.Beam), boundary = boundaryScores?[frame + 1] ?? 0;
        ReadOnlySpan<PackedHmm> models = network.Table.Hmms;
        Span<ActiveHmm> all = active.Span;
        int count = all.Length, lastLane = network.Table.StatesPerPhone;
        for (int slot = count - 1; slot >= 0; slot--)
        {
            ref ActiveHmm hmm = ref all[slot];
            if (hmm.BestScore < threshold)
            {
                network[all[--count].Node].Slot = slot;
                network[hmm.Node].Slot = -1;
                hmm = all[count];
            }
            else if (Lane(ref hmm.Scores, lastLane) + models[hmm.Hmm].LogExit + boundary is var score && score >= threshold
                && (score >= wordThreshold || !hmm.EndsWord))
            {
                (int path, float entry) = (Lane(ref hmm.BackPointers, lastLane), Lane(ref hmm.EntryScores, lastLane));
                CpuCache.Prefetch(ref network[hmm.Node]);
                exits.Add(new HmmExit(hmm.Node, path, frame + 1, score, entry, Lane(ref hmm.TransitionFrames, lastLane)));
            }
        }

        active.Truncate(count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float HistogramBeam()
    {
        Span<int> counts = stackalloc int[HistogramBins + 1];
        float binsPerUnit = HistogramBins / limits.Beam;
        foreach (ref ActiveHmm hmm in active.Span)
        {
            counts[(int)float.MinNative((bestScore - hmm.BestScore) * binsPerUnit, HistogramBins)]++;
        }

        int bins = 0;
        for (int kept = 0; bins < HistogramBins && kept < limits.MaxActive; bins++)
        {
            kept += counts[bins];
        }

        return bins / binsPerUnit;
    }

    // The network is far larger than the cache, so each stage asks for the memory that the next will need.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PropagateExits(int firstExit, ReadOnlySpan<float> penalties)
    {
        for (int index = firstExit; index < exits.Count; index++)
        {
            network.PrefetchLinks(exits[index].Node);
        }

        for (int index = firstExit; index < exits.Count; index++)
        {
            FollowLinks(new Token(exits[index].Node, exits[index].Score, index), penalties);
        }

        EnterArrivals();

        // Junctions lead only to HMMs, so one more round serves.
        foreach (Token token in junctions.Span)
        {
            network[token.Node].Slot = -1;
            FollowLinks(token, penalties);
        }

        junctions.Clear();
        EnterArrivals();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FollowLinks(Token token, ReadOnlySpan<float> penalties)
    {
        ReadOnlySpan<SearchLink> links = network.LinksOf(token.Node);
        (int before, int kept, float least) = (arrivals.Count, 0, threshold);
        Span<Token> room = arrivals.Extend(links.Length);
        foreach (SearchLink link in links)
        {
            float score = token.Score + link.Weight;
            if (score < least)
            {
                break;
            }

            // Written whether it stays or not, since the processor cannot guess which.
            room[kept] = new Token(link.Target, score, token.BackPointer);
            kept += score + penalties[link.EntryState] >= least ? 1 : 0;
        }

        arrivals.Truncate(before + kept);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EnterArrivals()
    {
        const int Ahead = 24;
        Span<Token> tokens = arrivals.Span;
        for (int index = -Ahead; index < tokens.Length; index++)
        {
            if (index + Ahead < tokens.Length)
            {
                CpuCache.Prefetch(ref network[tokens[index + Ahead].Node]);
            }

            if (index >= 0)
            {
                EnterNode(tokens[index].Node, tokens[index].Score, tokens[index].BackPointer);
            }
        }

        arrivals.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EnterNode(int target, float score, int backPointer)
    {
        ref SearchNode node = ref network[target];
        if (node.Hmm < 0)
        {
            if (node.Slot < 0)
            {
                network.PrefetchLinks(target);
                node.Slot = junctions.Add(new Token(target, score, backPointer));
            }
            else if (score > junctions[node.Slot].Score)
            {
                junctions[node.Slot] = new Token(target, score, backPointer);
            }
        }
        else if (node.Slot < 0)
        {
            RequestScores(node.Hmm);
            node.Slot = active.Add(new ActiveHmm
            {
                Scores = Vector128.Create(LogDomain.Zero).WithElement(0, score),
                BackPointers = Vector128.Create(backPointer),
                EntryScores = Vector128.Create(score),
                Node = target,
                Hmm = node.Hmm,
                EndsWord = node.EndsWord,
            });
        }
        else if (score > Lane(ref active[node.Slot].Scores, 0))
        {
            ref ActiveHmm hmm = ref active[node.Slot];
            (Lane(ref hmm.Scores, 0), Lane(ref hmm.EntryScores, 0), Lane(ref hmm.BackPointers, 0)) = (score, score, backPointer);
        }
    }

    // Forgets the exits that no live token can lead back to, so that memory follows the result and not the search.
    private void CompactExits()
    {
        BackwardPruner sweep = traceback.Pruner;
        sweep.Begin(frame);
        exitRenumbering.Clear();
        exitRenumbering.Extend(exits.Count).Fill(-1);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            for (int lane = 0; lane < 4; lane++)
            {
                exitRenumbering[hmm.BackPointers[lane]] = 0;
                if (hmm.Scores[lane] > LogDomain.Zero)
                {
                    sweep.AddLiveEntry(hmm.Node, exits[hmm.BackPointers[lane]].Frame, hmm.EntryScores[lane]);
                }
            }
        }

        // The latest exits stay, since the utterance may end here.
        for (int index = exits.Count - 1; index >= 0 && exits[index].Frame == frame; index--)
        {
            sweep.AddFinalExit(index, 0);
        }

        if (limits.LatticeBeam > 0)
        {
            sweep.Run(limits.LatticeBeam);
        }

        for (int index = 0; index < exits.Count; index++)
        {
            exitRenumbering[index] = float.IsFinite(sweep.ExtraCosts[index]) ? 0 : exitRenumbering[index];
        }

        exits.Compact(exitRenumbering.Span);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            hmm.BackPointers = Vector128.Create(exitRenumbering[hmm.BackPointers[0]], exitRenumbering[hmm.BackPointers[1]], exitRenumbering[hmm.BackPointers[2]], exitRenumbering[hmm.BackPointers[3]]);
        }

        compactAt = (2 * exits.Count) + CompactionThreshold;
    }

    /// <summary>A path's score at a node, and its latest exit.</summary>
    private record struct Token(int Node, float Score, int BackPointer);

    /// <summary>The tokens of one node, in the lanes of a <see cref="PackedHmm"/>. The fields become those of an exit.</summary>
    private struct ActiveHmm
    {
        public Vector128<float> Scores;
        public Vector128<float> EntryScores;
        public Vector128<int> BackPointers;
        public Vector128<int> TransitionFrames;
        public int Node;
        public int Hmm;
        public float BestScore;
        public bool EndsWord;
    }
}
