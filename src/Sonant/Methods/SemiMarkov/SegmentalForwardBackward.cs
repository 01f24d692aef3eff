using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// Computes the posterior of every labelled segment by semi-Markov forward-backward (Kim, Yun and Yoo 2011, appendix). A path may
/// start and end with any label. Not thread-safe.
/// </summary>
/// <remarks>
/// The forward pass stores the posterior of each length, given that a label ends at a frame. The backward pass therefore scores
/// no segment again: it only divides the posterior of each ending among those lengths. All matrices have one row for each frame
/// boundary, from 0 to the number of frames.
/// </remarks>
/// <param name="table">The segments' scores.</param>
/// <param name="transitions">The transitions' scores.</param>
/// <param name="scale">The scale of the soft-max, which multiplies all scores.</param>
internal sealed class SegmentalForwardBackward(SegmentScoreTable table, PhoneTransitions transitions, float scale)
{
    // The backward pass skips the endings, and the single segments, whose posteriors are no larger than these.
    private const float MinExitPosterior = 1e-6f;
    private const float MinSegmentPosterior = MinExitPosterior / 10;

    // The floor of a log alpha, relative to the best at its frame.
    private const float MinLogScore = -25;

    // Within a row, one block of PaddedLabelCount columns for each admitted length.
    private readonly Matrix lengthPosteriors = new(0, 0);

    // The forward probability of entering each label: as a log, and as a probability relative to the frame's best exit.
    private readonly Matrix logEntryAlphas = new(0, 0);
    private readonly Matrix entryAlphas = new(0, 0);

    // The posterior that a segment of each label starts at the frame.
    private readonly Matrix entryPosteriors = new(0, 0);

    // Work rows for the current frame.
    private readonly float[] exitAlphas = new float[table.PaddedLabelCount];
    private readonly float[] exitBetas = new float[table.PaddedLabelCount];
    private readonly float[] unitWeights = [.. Enumerable.Repeat(1f, table.PaddedLabelCount)];

    /// <summary>
    /// The recursion between segments, with one step for each frame boundary. After <see cref="Backward"/>, it can add the
    /// gradients of the transitions.
    /// </summary>
    public TransitionRecursion TransitionStep { get; } = new(transitions, scale);

    /// <summary>Returns the log-sum of the scaled scores of all paths through the frames that the table holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Forward(int frameCount)
    {
        int width = table.PaddedLabelCount;
        int[] lengths = table.AdmittedLengths;
        lengthPosteriors.Reshape(frameCount + 1, lengths.Length * width);
        logEntryAlphas.Reshape(frameCount + 1, width).Values.Clear();
        entryAlphas.Reshape(frameCount + 1, width).Values.Clear();
        entryPosteriors.Reshape(frameCount + 1, width).Values.Clear();
        TransitionStep.Begin(frameCount + 1);

        float maxLogAlpha = 0;
        for (int end = 1; end <= frameCount; end++)
        {
            // Score every segment that ends here, together with all the paths that lead into it.
            int lengthIndex = 0;
            while (lengthIndex < lengths.Length && lengths[lengthIndex] <= end)
            {
                Span<float> scores = lengthPosteriors[end].Slice(lengthIndex * width, width);
                table.ScoreAllLabels(end, lengthIndex, scores);
                TensorPrimitives.MultiplyAdd(scores, scale, logEntryAlphas[end - lengths[lengthIndex]], scores);
                lengthIndex++;
            }

            // Sum over the lengths. This turns their scores into posteriors, and gives each label's log alpha.
            LogDomain.SoftMaxColumns(lengthPosteriors[end][..(lengthIndex * width)], unitWeights, exitAlphas);
            maxLogAlpha = LogDomain.ExpRelativeToMax(exitAlphas, 1, MinLogScore);
            exitAlphas.CopyTo(TransitionStep.ExitAlphas[end]);

            // Pass through the transitions. The padding is set to 1 so that its log is finite.
            TransitionStep.Forward(end, entryAlphas[end]);
            entryAlphas[end][transitions.LabelCount..].Fill(1);
            TensorPrimitives.Log(entryAlphas[end], logEntryAlphas[end]);
            TensorPrimitives.Add(logEntryAlphas[end], maxLogAlpha, logEntryAlphas[end]);
        }

        return maxLogAlpha + Math.Log(TensorPrimitives.Sum<float>(exitAlphas));
    }

    /// <summary>
    /// After <see cref="Forward"/>, adds each segment's posterior, times <paramref name="factor"/>, to its gradient.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(SegmentGradients gradients, float factor)
    {
        int frameCount = lengthPosteriors.RowCount - 1;
        for (int end = frameCount; end > 0; end--)
        {
            if (end == frameCount)
            {
                Array.Fill(exitBetas, 1 / TensorPrimitives.Sum(TransitionStep.ExitAlphas[end]));
            }
            else
            {
                Span<float> entryBetas = TransitionStep.EntryBetas[end][..table.PaddedLabelCount];
                TensorPrimitives.Divide(entryPosteriors[end], entryAlphas[end], entryBetas);
                TransitionStep.Backward(end, exitBetas);
            }

            for (int label = 0; label < transitions.LabelCount; label++)
            {
                float exitPosterior = exitBetas[label] * TransitionStep.ExitAlphas[end, label];
                if (exitPosterior > MinExitPosterior)
                {
                    DivideAmongLengths(label, end, exitPosterior, gradients, factor);
                }
            }
        }
    }

    // Divides the posterior that a label ends at a frame among the label's segments that end there.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DivideAmongLengths(int label, int end, float exitPosterior, SegmentGradients gradients, float factor)
    {
        int[] lengths = table.AdmittedLengths;
        for (int lengthIndex = 0; lengthIndex < lengths.Length && lengths[lengthIndex] <= end; lengthIndex++)
        {
            float posterior = exitPosterior * lengthPosteriors[end, (lengthIndex * table.PaddedLabelCount) + label];
            if (posterior > MinSegmentPosterior)
            {
                int start = end - lengths[lengthIndex];
                entryPosteriors[start, label] += posterior;
                gradients.Add(new LabelledSegment(label, start, end), factor * posterior);
            }
        }
    }
}
