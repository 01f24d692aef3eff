using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Margin;
using Sonant.Numerics;

namespace Sonant.Segmental;

/// <summary>
/// The best labelled segmentation, by the recursion of Kim, Yun and Yoo 2011, eq. 28, with no beam. Not thread-safe.
/// </summary>
internal sealed class SegmentalViterbi(SegmentTable table, PhoneTransitions transitions)
{
    // A row for each frame edge and a column for each label: the best score of entering, and of ending, and with what length.
    private readonly Matrix entries = new(0, 0), ends = new(0, 0), lengths = new(0, 0);
    private readonly float[] row = new float[table.Width];

    public int Frames => ends.Rows - 1;

    public float Best => ends[Frames, LastLabel];

    private int LastLabel => TensorPrimitives.IndexOfMax(ends[Frames][..transitions.Labels]);

    /// <param name="frames">At least one.</param>
    /// <param name="starts">The score of starting with each label.</param>
    /// <param name="scorer">Moves the table; null when that already holds every frame.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int frames, ReadOnlySpan<float> starts, SegmentScorer? scorer)
    {
        Array.ForEach([entries, ends, lengths], matrix => matrix.Reshape(frames + 1, table.Width));
        starts.CopyTo(entries[0]);
        ReadOnlySpan<Vector<float>> scores = Lanes.Of(row);
        for (int end = 1; end <= frames; end++)
        {
            int origin = scorer?.Cover(Math.Max(0, end - table.Lengths[^1]), end) ?? 0;
            ends[end].Fill(PhoneTransitions.Never);
            lengths[end].Fill(1);
            Span<Vector<float>> best = Lanes.Of(ends[end]), chosen = Lanes.Of(lengths[end]);
            for (int index = 0; index < table.Lengths.Length && table.Lengths[index] <= end; index++)
            {
                table.Score(end - origin, index, row);
                ReadOnlySpan<Vector<float>> before = Lanes.Of(entries[end - table.Lengths[index]]);
                var length = new Vector<float>(table.Lengths[index]);
                for (int lane = 0; lane < best.Length; lane++)
                {
                    Vector<float> score = before[lane] + scores[lane];
                    chosen[lane] = Vector.ConditionalSelect(Vector.GreaterThan(score, best[lane]), length, chosen[lane]);
                    best[lane] = Vector.MaxNative(score, best[lane]);
                }
            }

            Enter(end);
        }
    }

    public List<Segment> Path()
    {
        List<Segment> path = [];
        for (int end = Frames, label = LastLabel; end > 0; end = path[^1].Start, label = end > 0 ? LabelBefore(end, label) : 0)
        {
            path.Add(SegmentOf(label, end));
        }

        path.Reverse();
        return path;
    }

    /// <summary>The best segment of the label that ends here.</summary>
    public Segment SegmentOf(int label, int end) => new(label, end - (int)lengths[end, label], end);

    public float Entering(int frame, int label) => entries[frame, label];

    public ReadOnlySpan<float> Ending(int frame) => ends[frame][..transitions.Labels];

    /// <summary>The label that best ends where this one starts.</summary>
    public int LabelBefore(int start, int label)
    {
        int best = 0;
        for (int other = 1; other < transitions.Labels; other++)
        {
            bool better =
                ends[start, other] + transitions.Scores[other, label] > ends[start, best] + transitions.Scores[best, label];
            best = better ? other : best;
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Enter(int frame)
    {
        entries[frame].Fill(PhoneTransitions.Never);
        Span<Vector<float>> best = Lanes.Of(entries[frame]);
        for (int label = 0; label < transitions.Labels; label++)
        {
            var ending = new Vector<float>(ends[frame, label]);
            ReadOnlySpan<Vector<float>> steps = Lanes.Of(transitions.Scores[label]);
            for (int lane = 0; lane < best.Length; lane++)
            {
                best[lane] = Vector.MaxNative(best[lane], ending + steps[lane]);
            }
        }
    }
}
