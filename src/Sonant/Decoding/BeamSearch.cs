using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sonant.Acoustics;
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
    private const float WordEndShare = 0.7f;

    private readonly SearchSettings settings;
    private readonly SearchNetwork network;
    private readonly ExitLog log;
    private readonly SearchOutcome outcome;
    private readonly Growable<ActiveHmm> active = new();
    private readonly Growable<Token> junctions = new(), arrivals = new();
    private readonly EntryLookAhead lookAhead;
    private readonly Growable<int> marks = new();
    private SearchLimits limits = new(0, 0);
    private FrameScores scores = null!;
    private float[]? boundaries;
    private int frame, compactAt;
    private float best, threshold;
    private double offset;

    public BeamSearch(HmmTable table, SearchVocabulary vocabulary, SearchSettings settings)
    {
        (this.settings, network) = (settings, new SearchNetwork(table, vocabulary, settings));
        lookAhead = new EntryLookAhead(table.EntryStates, table.StateCount);
        log = new ExitLog(network, vocabulary);
        outcome = new SearchOutcome(network, log, vocabulary, settings);
    }

    /// <summary>The number of exits at which dead ones are first dropped.</summary>
    internal int ExitLimit { get; init; } = 1 << 20;

    /// <summary>True when some path ends a sentence at the current frame.</summary>
    public bool HasEnding => outcome.Endings(frame).Length > 0;

    /// <summary>Starts an utterance.</summary>
    /// <param name="scores">Of its frames.</param>
    /// <param name="limits">The beams.</param>
    /// <param name="boundaries">Is added to the score of a phone that ends before each frame; null for nothing.</param>
    public void Begin(FrameScores scores, SearchLimits limits, float[]? boundaries = null)
    {
        foreach (ref ActiveHmm hmm in active.Span)
        {
            network[hmm.Node].Slot = -1;
        }

        active.Clear();
        (this.scores, this.limits, this.boundaries) = (scores, limits, boundaries);
        (frame, best, offset, compactAt, threshold) = (0, 0, 0, ExitLimit, LogDomain.Zero);
        log.Begin(network.Begin());
        Propagate(0, lookAhead.AtStart());
    }

    /// <summary>Searches on through the next frames of the utterance.</summary>
    public void Advance(MatrixView features)
    {
        for (int first = 0; first < features.Rows; first += Panel.Width)
        {
            int count = scores.Load(features, first);
            foreach (ref ActiveHmm hmm in active.Span)
            {
                Request(hmm.Hmm);
            }

            lookAhead.Load(scores, count, limits.Beam);
            for (int inBlock = 0; inBlock < count; inBlock++, frame++)
            {
                int firstExit = log.Count;
                Emit(scores.Read(inBlock));
                Prune();
                Propagate(firstExit, lookAhead.After(inBlock));
            }

            if (log.Count >= compactAt)
            {
                Compact();
            }
        }
    }

    /// <summary>The best path that ends a sentence at the current frame; failing that, <see cref="BestSoFar"/>.</summary>
    public Hypothesis BestPath() =>
        outcome.Endings(frame) is { Length: > 0 } endings && endings.MaxBy(each => each.Score) is var ending
        ? new Hypothesis(log.WordsTo(ending.Exit), offset + ending.Score)
        : BestSoFar();

    /// <summary>The words that the best path has finished.</summary>
    public Hypothesis BestSoFar()
    {
        (float score, int path) = (LogDomain.Zero, 0);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            for (int lane = 1; lane < 4; lane++)
            {
                (score, path) = hmm.Scores[lane] > score ? (hmm.Scores[lane], hmm.Paths[lane]) : (score, path);
            }
        }

        return new Hypothesis(log.WordsTo(log.LatestWordEnd(path)), offset + score);
    }

    /// <summary>
    /// As <see cref="SearchOutcome.Lattice"/>; when no path ends a sentence, a lattice of <see cref="BestSoFar"/>.
    /// </summary>
    public DecodedLattice Lattice(string source, bool allTimings = false) =>
        outcome.Lattice(frame, limits.LatticeBeam, allTimings, source)
        ?? DecodedLattice.Of(BestPath(), settings.LatticeWeights);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<T> Moved<T>(Vector128<T> lanes) =>
        Vector128.Shuffle(lanes.AsInt32(), Vector128.Create(0, 0, 1, 2)).As<int, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T Lane<T>(ref Vector128<T> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector128<T>, T>(ref vector), lane);

    // The look-ahead has asked for every first state.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Request(int hmm)
    {
        ref readonly PackedHmm model = ref network.Table.Hmms[hmm];
        scores.Request(model.Second);
        scores.Request(model.Third);
    }

    // Moves every token one frame on within its HMM.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Emit(ScoreColumn emissions)
    {
        ReadOnlySpan<PackedHmm> models = network.Table.Hmms;
        Vector128<float> shift = Vector128.Create(best), highest = Vector128.Create(LogDomain.Zero);
        Vector128<int> now = Vector128.Create(frame & 0xFFFF);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            ref readonly PackedHmm model = ref models[hmm.Hmm];
            Vector128<float> staying = hmm.Scores + model.Loop;
            Vector128<float> moving = Moved(hmm.Scores) + model.Advance;
            Vector128<int> moves = Vector128.GreaterThan(moving, staying).AsInt32();
            hmm.Paths = Vector128.ConditionalSelect(moves, Moved(hmm.Paths), hmm.Paths);
            hmm.Entries = Vector128.ConditionalSelect(moves.AsSingle(), Moved(hmm.Entries), hmm.Entries);
            hmm.Steps = Vector128.ConditionalSelect(moves, (Moved(hmm.Steps) << 16) | now, hmm.Steps);
            Vector128<float> emitted = Vector128.Create(
                0, emissions[model.First], emissions[model.Second], emissions[model.Third]);
            Vector128<float> next = hmm.Scores = Vector128.MaxNative(staying, moving) + (emitted - shift);
            next = Vector128.MaxNative(next, Vector128.Shuffle(next, Vector128.Create(2, 3, 0, 1)));
            next = Vector128.MaxNative(next, Vector128.Shuffle(next, Vector128.Create(1, 0, 3, 2)));
            hmm.Best = next.ToScalar();
            highest = Vector128.MaxNative(highest, next);
        }

        log.NextFrame(offset += best);
        best = highest.ToScalar();
    }

    // Drops the HMMs outside the beam, and logs the tokens that leave the others.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prune()
    {
        threshold = best - (active.Count > limits.MostActive ? NarrowedBeam() : limits.Beam);
        float wordThreshold = best - (WordEndShare * limits.Beam), boundary = boundaries?[frame + 1] ?? 0;
        ReadOnlySpan<PackedHmm> models = network.Table.Hmms;
        Span<ActiveHmm> all = active.Span;
        int count = all.Length, lastLane = network.Table.StatesPerPhone;
        for (int slot = count - 1; slot >= 0; slot--)
        {
            ref ActiveHmm hmm = ref all[slot];
            if (hmm.Best < threshold)
            {
                network[all[--count].Node].Slot = slot;
                network[hmm.Node].Slot = -1;
                hmm = all[count];
            }
            else if (Lane(ref hmm.Scores, lastLane) + models[hmm.Hmm].Exit + boundary is var score && score >= threshold
                && (score >= wordThreshold || !hmm.EndsWord))
            {
                (int path, float entry) = (Lane(ref hmm.Paths, lastLane), Lane(ref hmm.Entries, lastLane));
                Cache.Prefetch(ref network[hmm.Node]);
                log.Add(new Exit(hmm.Node, path, frame + 1, score, entry, Lane(ref hmm.Steps, lastLane)));
            }
        }

        active.Truncate(count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float NarrowedBeam()
    {
        Span<int> counts = stackalloc int[HistogramBins + 1];
        float binsPerUnit = HistogramBins / limits.Beam;
        foreach (ref ActiveHmm hmm in active.Span)
        {
            counts[(int)float.MinNative((best - hmm.Best) * binsPerUnit, HistogramBins)]++;
        }

        int bins = 0;
        for (int kept = 0; bins < HistogramBins && kept < limits.MostActive; bins++)
        {
            kept += counts[bins];
        }

        return bins / binsPerUnit;
    }

    // The network is far larger than the cache, so each stage asks for the memory that the next will need.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propagate(int firstExit, ReadOnlySpan<float> penalties)
    {
        for (int index = firstExit; index < log.Count; index++)
        {
            network.PrefetchLinks(log[index].Node);
        }

        for (int index = firstExit; index < log.Count; index++)
        {
            Follow(new Token(log[index].Node, log[index].Score, index), penalties);
        }

        Arrive();

        // Junctions lead only to HMMs, so one more round serves.
        foreach (Token token in junctions.Span)
        {
            network[token.Node].Slot = -1;
            Follow(token, penalties);
        }

        junctions.Clear();
        Arrive();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Follow(Token token, ReadOnlySpan<float> penalties)
    {
        ReadOnlySpan<Link> links = network.LinksOf(token.Node);
        (int before, int kept, float least) = (arrivals.Count, 0, threshold);
        Span<Token> room = arrivals.Extend(links.Length);
        foreach (Link link in links)
        {
            float score = token.Score + link.Weight;
            if (score < least)
            {
                break;
            }

            // Written whether it stays or not, since the processor cannot guess which.
            room[kept] = new Token(link.Target, score, token.Path);
            kept += score + penalties[link.State] >= least ? 1 : 0;
        }

        arrivals.Truncate(before + kept);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Arrive()
    {
        const int Ahead = 24;
        Span<Token> tokens = arrivals.Span;
        for (int index = -Ahead; index < tokens.Length; index++)
        {
            if (index + Ahead < tokens.Length)
            {
                Cache.Prefetch(ref network[tokens[index + Ahead].Node]);
            }

            if (index >= 0)
            {
                Enter(tokens[index].Node, tokens[index].Score, tokens[index].Path);
            }
        }

        arrivals.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter(int target, float score, int path)
    {
        ref SearchNode node = ref network[target];
        if (node.Hmm < 0)
        {
            if (node.Slot < 0)
            {
                network.PrefetchLinks(target);
                node.Slot = junctions.Add(new Token(target, score, path));
            }
            else if (score > junctions[node.Slot].Score)
            {
                junctions[node.Slot] = new Token(target, score, path);
            }
        }
        else if (node.Slot < 0)
        {
            Request(node.Hmm);
            node.Slot = active.Add(new ActiveHmm
            {
                Scores = Vector128.Create(LogDomain.Zero).WithElement(0, score),
                Paths = Vector128.Create(path),
                Entries = Vector128.Create(score),
                Node = target,
                Hmm = node.Hmm,
                EndsWord = node.EndsWord,
            });
        }
        else if (score > Lane(ref active[node.Slot].Scores, 0))
        {
            ref ActiveHmm hmm = ref active[node.Slot];
            (Lane(ref hmm.Scores, 0), Lane(ref hmm.Entries, 0), Lane(ref hmm.Paths, 0)) = (score, score, path);
        }
    }

    // Forgets the exits that no live token can lead back to, so that memory follows the result and not the search.
    private void Compact()
    {
        LatticeSweep sweep = outcome.Sweep;
        sweep.Begin(frame);
        marks.Clear();
        marks.Extend(log.Count).Fill(-1);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            for (int lane = 0; lane < 4; lane++)
            {
                marks[hmm.Paths[lane]] = 0;
                if (hmm.Scores[lane] > LogDomain.Zero)
                {
                    sweep.AddGoal(hmm.Node, log[hmm.Paths[lane]].Frame, hmm.Entries[lane]);
                }
            }
        }

        // The latest exits stay, since the utterance may end here.
        for (int index = log.Count - 1; index >= 0 && log[index].Frame == frame; index--)
        {
            sweep.AddEnd(index, 0);
        }

        if (limits.LatticeBeam > 0)
        {
            sweep.Run(limits.LatticeBeam);
        }

        for (int index = 0; index < log.Count; index++)
        {
            marks[index] = float.IsFinite(sweep.Shortfalls[index]) ? 0 : marks[index];
        }

        log.Compact(marks.Span);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            hmm.Paths = Vector128.Create(marks[hmm.Paths[0]], marks[hmm.Paths[1]], marks[hmm.Paths[2]], marks[hmm.Paths[3]]);
        }

        compactAt = (2 * log.Count) + ExitLimit;
    }

    /// <summary>A path's score at a node, and its latest exit.</summary>
    private record struct Token(int Node, float Score, int Path);

    /// <summary>The tokens of one node, in the lanes of a <see cref="PackedHmm"/>. The fields become those of an exit.</summary>
    private struct ActiveHmm
    {
        public Vector128<float> Scores;
        public Vector128<float> Entries;
        public Vector128<int> Paths;
        public Vector128<int> Steps;
        public int Node;
        public int Hmm;
        public float Best;
        public bool EndsWord;
    }
}
