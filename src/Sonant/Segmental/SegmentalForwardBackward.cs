using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Margin;
using Sonant.Numerics;

namespace Sonant.Segmental;

/// <summary>
/// The posterior of every labelled segment under scaled scores (Kim, Yun and Yoo 2011, appendix). The forward pass keeps each
/// length's share in each ending, so the backward pass only hands posteriors back. Any label may start and end. Not thread-safe.
/// </summary>
internal sealed class SegmentalForwardBackward(SegmentTable table, PhoneTransitions transitions, float scale)
{
    private const float Negligible = 1e-6f, LeastLog = -25;

    private readonly Matrix shares = new(0, 0), entries = new(0, 0), entryOdds = new(0, 0), entryPosteriors = new(0, 0);
    private readonly float[] ones = [.. Enumerable.Repeat(1f, table.Width)], ends = new float[table.Width];

    /// <summary>Holds the transitions' posteriors after <see cref="Backward"/>. A step is a frame edge.</summary>
    public TransitionOdds Odds { get; } = new(transitions, scale);

    /// <summary>Returns the log-sum of all paths through the frames that the table holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Forward(int frames)
    {
        int width = table.Width;
        shares.Reshape(frames + 1, table.Lengths.Length * width);
        Array.ForEach([entries, entryOdds, entryPosteriors], matrix => matrix.Reshape(frames + 1, width).Values.Clear());
        Odds.Begin(frames + 1);
        float best = 0;
        for (int end = 1; end <= frames; end++)
        {
            int count = 0;
            for (; count < table.Lengths.Length && table.Lengths[count] <= end; count++)
            {
                Span<float> row = shares[end].Slice(count * width, width);
                table.Score(end, count, row);
                TensorPrimitives.MultiplyAdd(row, scale, entries[end - table.Lengths[count]], row);
            }

            LogDomain.SoftMaxColumns(shares[end][..(count * width)], ones, ends);
            best = LogDomain.Exponentiate(ends, 1, LeastLog);
            ends.CopyTo(Odds.Leaving[end]);
            Odds.Forward(end, entryOdds[end]);
            entryOdds[end][transitions.Labels..].Fill(1);
            TensorPrimitives.Log(entryOdds[end], entries[end]);
            TensorPrimitives.Add(entries[end], best, entries[end]);
        }

        return best + Math.Log(TensorPrimitives.Sum<float>(ends));
    }

    /// <summary>Adds each segment, with its posterior times <paramref name="factor"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(SegmentSlopes slopes, float factor)
    {
        for (int end = shares.Rows - 1; end > 0; end--)
        {
            if (end == shares.Rows - 1)
            {
                Array.Fill(ends, 1 / TensorPrimitives.Sum(Odds.Leaving[end]));
            }
            else
            {
                TensorPrimitives.Divide(entryPosteriors[end], entryOdds[end], Odds.Entering[end][..table.Width]);
                Odds.Backward(end, ends);
            }

            for (int label = 0; label < transitions.Labels; label++)
            {
                float ending = ends[label] * Odds.Leaving[end, label];
                for (int index = 0; ending > Negligible && index < table.Lengths.Length && table.Lengths[index] <= end; index++)
                {
                    if (ending * shares[end, (index * table.Width) + label] is > Negligible / 10 and var posterior)
                    {
                        entryPosteriors[end - table.Lengths[index], label] += posterior;
                        slopes.Add(new Segment(label, end - table.Lengths[index], end), factor * posterior);
                    }
                }
            }
        }
    }
}
