using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// The posterior of every labelled segment under scaled scores (Kim, Yun and Yoo 2011, appendix). The forward pass keeps each
/// length's share in each ending, so the backward pass only hands posteriors back. Any label may start and end. Not thread-safe.
/// </summary>
internal sealed class SegmentalForwardBackward(SegmentScoreTable table, PhoneTransitions transitions, float scale)
{
    private const float MinPosterior = 1e-6f, MinLogScore = -25;

    private readonly Matrix lengthPosteriors = new(0, 0), logEntryAlphas = new(0, 0), entryAlphas = new(0, 0), entryPosteriors = new(0, 0);
    private readonly float[] ones = [.. Enumerable.Repeat(1f, table.PaddedLabelCount)], ends = new float[table.PaddedLabelCount];

    /// <summary>Holds the transitions' posteriors after <see cref="Backward"/>. A step is a frame edge.</summary>
    public TransitionRecursion TransitionStep { get; } = new(transitions, scale);

    /// <summary>Returns the log-sum of all paths through the frames that the table holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Forward(int frameCount)
    {
        int width = table.PaddedLabelCount;
        lengthPosteriors.Reshape(frameCount + 1, table.AdmittedLengths.Length * width);
        Array.ForEach([logEntryAlphas, entryAlphas, entryPosteriors], matrix => matrix.Reshape(frameCount + 1, width).Values.Clear());
        TransitionStep.Begin(frameCount + 1);
        float best = 0;
        for (int end = 1; end <= frameCount; end++)
        {
            int count = 0;
            for (; count < table.AdmittedLengths.Length && table.AdmittedLengths[count] <= end; count++)
            {
                Span<float> row = lengthPosteriors[end].Slice(count * width, width);
                table.ScoreAllLabels(end, count, row);
                TensorPrimitives.MultiplyAdd(row, scale, logEntryAlphas[end - table.AdmittedLengths[count]], row);
            }

            LogDomain.SoftMaxColumns(lengthPosteriors[end][..(count * width)], ones, ends);
            best = LogDomain.ExpRelativeToMax(ends, 1, MinLogScore);
            ends.CopyTo(TransitionStep.ExitAlphas[end]);
            TransitionStep.Forward(end, entryAlphas[end]);
            entryAlphas[end][transitions.LabelCount..].Fill(1);
            TensorPrimitives.Log(entryAlphas[end], logEntryAlphas[end]);
            TensorPrimitives.Add(logEntryAlphas[end], best, logEntryAlphas[end]);
        }

        return best + Math.Log(TensorPrimitives.Sum<float>(ends));
    }

    /// <summary>Adds each segment, with its posterior times <paramref name="factor"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(SegmentGradients gradients, float factor)
    {
        for (int end = lengthPosteriors.RowCount - 1; end > 0; end--)
        {
            if (end == lengthPosteriors.RowCount - 1)
            {
                Array.Fill(ends, 1 / TensorPrimitives.Sum(TransitionStep.ExitAlphas[end]));
            }
            else
            {
                TensorPrimitives.Divide(entryPosteriors[end], entryAlphas[end], TransitionStep.EntryBetas[end][..table.PaddedLabelCount]);
                TransitionStep.Backward(end, ends);
            }

            for (int label = 0; label < transitions.LabelCount; label++)
            {
                float ending = ends[label] * TransitionStep.ExitAlphas[end, label];
                for (int index = 0; ending > MinPosterior && index < table.AdmittedLengths.Length && table.AdmittedLengths[index] <= end; index++)
                {
                    if (ending * lengthPosteriors[end, (index * table.PaddedLabelCount) + label] is > MinPosterior / 10 and var posterior)
                    {
                        entryPosteriors[end - table.AdmittedLengths[index], label] += posterior;
                        gradients.Add(new LabelledSegment(label, end - table.AdmittedLengths[index], end), factor * posterior);
                    }
                }
            }
        }
    }
}
