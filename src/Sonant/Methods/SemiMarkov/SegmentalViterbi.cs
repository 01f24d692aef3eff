using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// The best labelled segmentation, by the recursion of Kim, Yun and Yoo 2011, eq. 28, with no beam. Not thread-safe.
/// </summary>
internal sealed class SegmentalViterbi(SegmentScoreTable table, PhoneTransitions transitions)
{
    // A row for each frame edge and a column for each label: the best score of entering, and of ending, and with what length.
    private readonly Matrix entryScores = new(0, 0), exitScores = new(0, 0), bestLengths = new(0, 0);
    private readonly float[] row = new float[table.PaddedLabelCount];

    public int FrameCount => exitScores.RowCount - 1;

    public float BestScore => exitScores[FrameCount, LastLabel];

    private int LastLabel => TensorPrimitives.IndexOfMax(exitScores[FrameCount][..transitions.LabelCount]);

    /// <param name="frameCount">At least one.</param>
    /// <param name="initialScores">The score of starting with each label.</param>
    /// <param name="scorer">Moves the table; null when that already holds every frame.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int frameCount, ReadOnlySpan<float> initialScores, SegmentScorer? scorer)
    {
        Array.ForEach([entryScores, exitScores, bestLengths], matrix => matrix.Reshape(frameCount + 1, table.PaddedLabelCount));
        initialScores.CopyTo(entryScores[0]);
        ReadOnlySpan<Vector<float>> scores = Simd.AsVectors(row);
        for (int end = 1; end <= frameCount; end++)
        {
            int origin = scorer?.MoveWindowTo(Math.Max(0, end - table.AdmittedLengths[^1]), end) ?? 0;
            exitScores[end].Fill(PhoneTransitions.ImpossibleScore);
            bestLengths[end].Fill(1);
            Span<Vector<float>> best = Simd.AsVectors(exitScores[end]), chosen = Simd.AsVectors(bestLengths[end]);
            for (int index = 0; index < table.AdmittedLengths.Length && table.AdmittedLengths[index] <= end; index++)
            {
                table.ScoreAllLabels(end - origin, index, row);
                ReadOnlySpan<Vector<float>> before = Simd.AsVectors(entryScores[end - table.AdmittedLengths[index]]);
                var length = new Vector<float>(table.AdmittedLengths[index]);
                for (int lane = 0; lane < best.Length; lane++)
                {
                    Vector<float> score = before[lane] + scores[lane];
                    chosen[lane] = Vector.ConditionalSelect(Vector.GreaterThan(score, best[lane]), length, chosen[lane]);
                    best[lane] = Vector.MaxNative(score, best[lane]);
                }
            }

            ComputeEntryScores(end);
        }
    }

    public List<LabelledSegment> Traceback()
    {
        List<LabelledSegment> path = [];
        for (int end = FrameCount, label = LastLabel; end > 0; end = path[^1].Start, label = end > 0 ? BestPredecessor(end, label) : 0)
        {
            path.Add(BestSegmentEndingAt(label, end));
        }

        path.Reverse();
        return path;
    }

    /// <summary>The best segment of the label that ends here.</summary>
    public LabelledSegment BestSegmentEndingAt(int label, int end) => new(label, end - (int)bestLengths[end, label], end);

    public float EntryScore(int frame, int label) => entryScores[frame, label];

    public ReadOnlySpan<float> ExitScores(int frame) => exitScores[frame][..transitions.LabelCount];

    /// <summary>The label that best ends where this one starts.</summary>
    public int BestPredecessor(int start, int label)
    {
        int best = 0;
        for (int other = 1; other < transitions.LabelCount; other++)
        {
            bool better =
                exitScores[start, other] + transitions.Scores[other, label] > exitScores[start, best] + transitions.Scores[best, label];
            best = better ? other : best;
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComputeEntryScores(int frame)
    {
        entryScores[frame].Fill(PhoneTransitions.ImpossibleScore);
        Span<Vector<float>> best = Simd.AsVectors(entryScores[frame]);
        for (int label = 0; label < transitions.LabelCount; label++)
        {
            var ending = new Vector<float>(exitScores[frame, label]);
            ReadOnlySpan<Vector<float>> steps = Simd.AsVectors(transitions.Scores[label]);
            for (int lane = 0; lane < best.Length; lane++)
            {
                best[lane] = Vector.MaxNative(best[lane], ending + steps[lane]);
            }
        }
    }
}
