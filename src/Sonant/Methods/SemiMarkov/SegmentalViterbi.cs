using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// Finds the best segmentation and labelling of an utterance, by the semi-Markov Viterbi recursion of Kim, Yun and Yoo 2011,
/// eq. 28. The search has no beam. The other members read the results of the latest <see cref="Run"/>. Not thread-safe.
/// </summary>
internal sealed class SegmentalViterbi(SegmentScoreTable table, PhoneTransitions transitions)
{
    // These three matrices have a row for each frame boundary, from 0 to the number of frames, and a column for each label.
    // An entry score is that of the best path up to the boundary, with its transition into the label.
    private readonly Matrix entryScores = new(0, 0);

    // An exit score is that of the best path whose last segment has the label and ends at the boundary.
    private readonly Matrix exitScores = new(0, 0);

    // The length of that last segment, in frames. It is a float so that one SIMD mask can select both it and the score.
    private readonly Matrix bestLengths = new(0, 0);

    // Each label's score for the span of frames that is being tried.
    private readonly float[] segmentScores = new float[table.PaddedLabelCount];

    public int FrameCount => exitScores.RowCount - 1;

    /// <summary>The score of the best complete path.</summary>
    public float BestScore => exitScores[FrameCount, BestFinalLabel];

    private int BestFinalLabel => TensorPrimitives.IndexOfMax(ExitScores(FrameCount));

    /// <summary>Runs the forward pass.</summary>
    /// <param name="frameCount">The length of the utterance: at least one frame.</param>
    /// <param name="initialScores">The score of starting with each label.</param>
    /// <param name="scorer">Slides the table along the utterance. It is null if the table already holds every frame.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int frameCount, ReadOnlySpan<float> initialScores, SegmentScorer? scorer)
    {
        entryScores.Reshape(frameCount + 1, table.PaddedLabelCount);
        exitScores.Reshape(frameCount + 1, table.PaddedLabelCount);
        bestLengths.Reshape(frameCount + 1, table.PaddedLabelCount);
        initialScores.CopyTo(entryScores[0]);
        int maxLength = table.AdmittedLengths[^1];
        for (int end = 1; end <= frameCount; end++)
        {
            int windowStart = scorer?.MoveWindowTo(Math.Max(0, end - maxLength), end) ?? 0;
            ComputeExitScores(end, windowStart);
            ComputeEntryScores(end);
        }
    }

    /// <summary>Returns the segments of the best path, in order of time.</summary>
    public List<LabelledSegment> Traceback()
    {
        List<LabelledSegment> path = [];
        int end = FrameCount;
        int label = BestFinalLabel;
        while (end > 0)
        {
            LabelledSegment segment = BestSegmentEndingAt(label, end);
            path.Add(segment);
            end = segment.Start;
            if (end > 0)
            {
                label = BestPredecessor(end, label);
            }
        }

        path.Reverse();
        return path;
    }

    /// <summary>Returns the last segment of the best path on which a label ends at a frame boundary.</summary>
    public LabelledSegment BestSegmentEndingAt(int label, int end) => new(label, end - (int)bestLengths[end, label], end);

    /// <summary>The score of the best path up to a frame boundary, with its transition into a label.</summary>
    public float EntryScore(int frame, int label) => entryScores[frame, label];

    /// <summary>
    /// The score of the best path that ends at a frame boundary, for each label that its last segment may have.
    /// </summary>
    public ReadOnlySpan<float> ExitScores(int frame) => exitScores[frame][..transitions.LabelCount];

    /// <summary>Returns the best label to come before a segment of <paramref name="label"/> that starts at a frame.</summary>
    public int BestPredecessor(int start, int label)
    {
        int best = 0;
        float bestScore = exitScores[start, 0] + transitions.Scores[0, label];
        for (int previous = 1; previous < transitions.LabelCount; previous++)
        {
            float score = exitScores[start, previous] + transitions.Scores[previous, label];
            if (score > bestScore)
            {
                best = previous;
                bestScore = score;
            }
        }

        return best;
    }

    // Maximises over the length of the last segment, for all labels at once.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComputeExitScores(int end, int windowStart)
    {
        exitScores[end].Fill(PhoneTransitions.ImpossibleScore);
        bestLengths[end].Fill(1);
        Span<Vector<float>> bestScore = Simd.AsVectors(exitScores[end]);
        Span<Vector<float>> bestLength = Simd.AsVectors(bestLengths[end]);
        ReadOnlySpan<Vector<float>> segmentScore = Simd.AsVectors(segmentScores);
        int[] lengths = table.AdmittedLengths;
        for (int lengthIndex = 0; lengthIndex < lengths.Length && lengths[lengthIndex] <= end; lengthIndex++)
        {
            table.ScoreAllLabels(end - windowStart, lengthIndex, segmentScores);
            ReadOnlySpan<Vector<float>> entryScore = Simd.AsVectors(entryScores[end - lengths[lengthIndex]]);
            var length = new Vector<float>(lengths[lengthIndex]);
            for (int i = 0; i < bestScore.Length; i++)
            {
                Vector<float> score = entryScore[i] + segmentScore[i];
                bestLength[i] = Vector.ConditionalSelect(Vector.GreaterThan(score, bestScore[i]), length, bestLength[i]);
                bestScore[i] = Vector.MaxNative(score, bestScore[i]);
            }
        }
    }

    // Maximises over the previous label, for all next labels at once.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComputeEntryScores(int frame)
    {
        entryScores[frame].Fill(PhoneTransitions.ImpossibleScore);
        Span<Vector<float>> bestScore = Simd.AsVectors(entryScores[frame]);
        for (int previous = 0; previous < transitions.LabelCount; previous++)
        {
            var exitScore = new Vector<float>(exitScores[frame, previous]);
            ReadOnlySpan<Vector<float>> transitionScore = Simd.AsVectors(transitions.Scores[previous]);
            for (int i = 0; i < bestScore.Length; i++)
            {
                bestScore[i] = Vector.MaxNative(bestScore[i], exitScore + transitionScore[i]);
            }
        }
    }
}
