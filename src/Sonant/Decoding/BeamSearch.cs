using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>The best word sequence that a search found, pauses included, and its score.</summary>
internal sealed record Hypothesis(DecodedWord[] Words, double Score);

/// <summary>
/// Time-synchronous Viterbi search of a <see cref="SearchNetwork"/> by token passing. It recognises phones and words alike.
/// Scores are kept relative to the best of the frame before. Not thread-safe.
/// </summary>
internal sealed class BeamSearch(HmmSet hmms, IStateScorer scorer, SearchVocabulary vocabulary, SearchSettings settings)
{
    private const int HistogramBins = 128;

    private readonly SearchNetwork network = new(hmms, vocabulary, settings);
    private readonly FrameScores scores = new(scorer);
    private readonly WordHistory history = new();
    private readonly Growable<ActiveHmm> active = new();
    private readonly Growable<Token> leaving = new(), junctions = new();
    private readonly Growable<int> held = new();
    private int frame, compactAt;
    private float best, threshold;
    private double offset;

    /// <summary>The number of word ends at which dead ones are first dropped.</summary>
    internal int HistoryLimit { get; init; } = 1 << 18;

    public Hypothesis Decode(MatrixView features)
    {
        Begin();
        Advance(features);
        return Finish();
    }

    public void Begin()
    {
        foreach (ref ActiveHmm hmm in active.Span)
        {
            network[hmm.Node].Slot = -1;
        }

        active.Clear();
        history.Clear();
        leaving.Clear();
        (frame, best, offset, compactAt, threshold) = (0, 0, 0, HistoryLimit, -settings.Beam);
        int start = network.Begin();
        Follow(new Token(start, 0, WordHistory.None));

        // Whatever the beam, some path must start.
        Enter(start, -settings.SilencePenalty, WordHistory.None);
        PassJunctions();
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

            for (int inBlock = 0; inBlock < count; inBlock++)
            {
                Emit(scores.Read(inBlock));
                frame++;
                Prune();
                Propagate();
            }

            CompactHistory();
        }
    }

    /// <summary>
    /// The best path that ends a sentence at the current frame; failing that, the words finished by the best of all.
    /// </summary>
    public Hypothesis Finish()
    {
        (float score, int path) = (LogDomain.Zero, WordHistory.None);
        foreach (Token token in leaving.Span)
        {
            if (network.EndsWord(token.Node) && network.ExitOf(token.Node) is var exit && exit.Followers.Allows[PhoneSet.Silence])
            {
                float ending = vocabulary.LanguageModel.Score(exit.History, vocabulary.LanguageModel.SentenceEnd, out _);
                float total = token.Score - exit.LookAhead + (settings.LanguageWeight * ending);
                (score, path) = total > score ? (total, token.Path) : (score, path);
            }
        }

        return score > LogDomain.Zero ? new Hypothesis(history.PathTo(path), offset + score) : BestSoFar();
    }

    /// <summary>The words that the best path has finished.</summary>
    public Hypothesis BestSoFar()
    {
        (float score, int path) = (LogDomain.Zero, WordHistory.None);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            for (int lane = 1; lane <= hmms.StatesPerPhone; lane++)
            {
                (score, path) = hmm.Scores[lane] > score ? (hmm.Scores[lane], hmm.Paths[lane]) : (score, path);
            }
        }

        return new Hypothesis(history.PathTo(path), offset + score);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T Lane<T>(ref Vector128<T> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector128<T>, T>(ref vector), lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Request(int hmm)
    {
        ref readonly PackedHmm model = ref network.Table.Hmms[hmm];
        scores.Request(model.First);
        scores.Request(model.Second);
        scores.Request(model.Third);
    }

    // Moves every token one frame on within its HMM.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Emit(ScoreColumn emissions)
    {
        ReadOnlySpan<PackedHmm> models = network.Table.Hmms;
        Vector128<float> shift = Vector128.Create(best), highest = Vector128.Create(LogDomain.Zero);
        foreach (ref ActiveHmm hmm in active.Span)
        {
            ref readonly PackedHmm model = ref models[hmm.Hmm];
            Vector128<float> staying = hmm.Scores + model.Loop;
            Vector128<float> moving = Vector128.Shuffle(hmm.Scores, Vector128.Create(0, 0, 1, 2)) + model.Advance;
            Vector128<int> moves = Vector128.GreaterThan(moving, staying).AsInt32();
            hmm.Paths = Vector128.ConditionalSelect(moves, Vector128.Shuffle(hmm.Paths, Vector128.Create(0, 0, 1, 2)), hmm.Paths);
            Vector128<float> emitted = Vector128.Create(
                0, emissions[model.First], emissions[model.Second], emissions[model.Third]);
            Vector128<float> next = hmm.Scores = Vector128.MaxNative(staying, moving) + (emitted - shift);
            next = Vector128.MaxNative(next, Vector128.Shuffle(next, Vector128.Create(2, 3, 0, 1)));
            next = Vector128.MaxNative(next, Vector128.Shuffle(next, Vector128.Create(1, 0, 3, 2)));
            hmm.Best = next.ToScalar();
            highest = Vector128.MaxNative(highest, next);
        }

        offset += best;
        best = highest.ToScalar();
    }

    // Drops the HMMs outside the beam, and collects the tokens that leave the others.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prune()
    {
        threshold = best - (active.Count > settings.MostActive ? NarrowedBeam() : settings.Beam);
        ReadOnlySpan<PackedHmm> models = network.Table.Hmms;
        Span<ActiveHmm> all = active.Span;
        int count = all.Length, lastLane = hmms.StatesPerPhone;
        leaving.Clear();
        for (int slot = count - 1; slot >= 0; slot--)
        {
            ref ActiveHmm hmm = ref all[slot];
            if (hmm.Best < threshold)
            {
                network[all[--count].Node].Slot = slot;
                network[hmm.Node].Slot = -1;
                hmm = all[count];
            }
            else if (Lane(ref hmm.Scores, lastLane) + models[hmm.Hmm].Exit is var score && score >= threshold)
            {
                leaving.Add(new Token(hmm.Node, score, Lane(ref hmm.Paths, lastLane)));
            }
        }

        active.Truncate(count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float NarrowedBeam()
    {
        Span<int> counts = stackalloc int[HistogramBins + 1];
        float binsPerUnit = HistogramBins / settings.Beam;
        foreach (ref ActiveHmm hmm in active.Span)
        {
            counts[(int)float.MinNative((best - hmm.Best) * binsPerUnit, HistogramBins)]++;
        }

        int bins = 0;
        for (int kept = 0; bins < HistogramBins && kept < settings.MostActive; bins++)
        {
            kept += counts[bins];
        }

        return bins / binsPerUnit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propagate()
    {
        foreach (ref Token token in leaving.Span)
        {
            if (network.EndsWord(token.Node))
            {
                token.Path = history.Add(network.ExitOf(token.Node).Entry, token.Path, frame);
            }

            Follow(token);
        }

        PassJunctions();
    }

    // Junctions lead only to HMMs, so one pass serves.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassJunctions()
    {
        foreach (Token token in junctions.Span)
        {
            network[token.Node].Slot = -1;
            Follow(token);
        }

        junctions.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(Token token)
    {
        foreach (Link link in network.LinksOf(token.Node))
        {
            float score = token.Score + link.Weight;
            if (score < threshold)
            {
                break;
            }

            Enter(link.Target, score, token.Path);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter(int target, float score, int path)
    {
        ref SearchNode node = ref network[target];
        if (node.Hmm < 0)
        {
            if (node.Slot < 0)
            {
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
                Node = target,
                Hmm = node.Hmm,
            });
        }
        else if (score > Lane(ref active[node.Slot].Scores, 0))
        {
            Lane(ref active[node.Slot].Scores, 0) = score;
            Lane(ref active[node.Slot].Paths, 0) = path;
        }
    }

    // Keeps memory in proportion to the live paths, however long the utterance.
    private void CompactHistory()
    {
        if (history.Count < compactAt)
        {
            return;
        }

        held.Clear();
        Span<int> paths = held.Extend((4 * active.Count) + leaving.Count);
        Span<Vector128<int>> lanes = MemoryMarshal.Cast<int, Vector128<int>>(paths[leaving.Count..]);
        for (int i = 0; i < active.Count; i++)
        {
            lanes[i] = active[i].Paths;
        }

        for (int i = 0; i < leaving.Count; i++)
        {
            paths[i] = leaving[i].Path;
        }

        history.Compact(paths);
        for (int i = 0; i < active.Count; i++)
        {
            active[i].Paths = lanes[i];
        }

        for (int i = 0; i < leaving.Count; i++)
        {
            leaving[i].Path = paths[i];
        }

        compactAt = (2 * history.Count) + HistoryLimit;
    }

    /// <summary>A path's score at a node, and its latest finished word.</summary>
    private record struct Token(int Node, float Score, int Path);

    /// <summary>The tokens of one node, in the lanes of a <see cref="PackedHmm"/>.</summary>
    private struct ActiveHmm
    {
        public Vector128<float> Scores;
        public Vector128<int> Paths;
        public int Node;
        public int Hmm;
        public float Best;
    }
}
