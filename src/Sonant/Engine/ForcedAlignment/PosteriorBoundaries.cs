using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.ForcedAlignment;

/// <summary>
/// Estimates each phone boundary as its posterior mean time. Where two times fit almost equally well, the best path jumps between
/// them at the slightest change in the audio, but the mean moves smoothly. Not thread-safe.
/// </summary>
/// <remarks>
/// The posteriors come from forward-backward over all paths that have the best path's state sequence, with each state boundary
/// within <see cref="PathBandScores.BandRadius"/> frames of the best path's. The recursion runs from one state boundary to the
/// next, in the linear domain, with weights relative to the best path.
/// </remarks>
internal sealed class PosteriorBoundaries(HmmSet hmms)
{
    /// <summary>The factor on log-likelihoods, which overstate the evidence of a frame.</summary>
    public const float AcousticScale = 0.1f;

    private const int BandRadius = PathBandScores.BandRadius;

    // The candidate times of a boundary. Offset i lies i − BandRadius frames after the best path's boundary.
    private const int OffsetCount = (2 * BandRadius) + 1;

    // These limits, on the natural log of one frame's weight and on a boundary's weight, keep products within a double's range.
    private const float MaxLogWeight = 8;
    private const double MaxBoundaryWeight = 1e100;

    private readonly StructList<double> forwardWeights = new();
    private readonly StructList<float> frameWeights = new();
    private readonly StructList<float> bestPathScores = new();

    /// <summary>
    /// Returns the start of each phone and then the end of the last, in frames. Every state of the path must have a frame.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Estimate(PathBandScores scores)
    {
        TimedState[] segments = scores.Segments;
        ComputeFrameWeights(scores);

        // The forward pass fixes the start of the utterance, and keeps the weights of every boundary.
        forwardWeights.Reset((segments.Length + 1) * OffsetCount);
        ForwardWeightsAt(0).Clear();
        ForwardWeightsAt(0)[BandRadius] = 1;
        for (int segment = 0; segment < segments.Length; segment++)
        {
            Span<float> band = scores.BandOf(frameWeights.Span, segment);
            PropagateThroughState(ForwardWeightsAt(segment), band, ForwardWeightsAt(segment + 1));
        }

        // The backward pass is the same recursion with time reversed, so its offsets are in reverse order too.
        Span<double> backwardAtEnd = stackalloc double[OffsetCount];
        Span<double> backwardAtStart = stackalloc double[OffsetCount];
        backwardAtEnd[BandRadius] = 1;
        var times = new double[(segments.Length / hmms.StatesPerPhone) + 1];
        times[^1] = segments[^1].End;
        for (int segment = segments.Length - 1; segment > 0; segment--)
        {
            Span<float> band = scores.BandOf(frameWeights.Span, segment);
            band.Reverse();
            PropagateThroughState(backwardAtEnd, band, backwardAtStart);
            (int phone, int position) = Math.DivRem(segment, hmms.StatesPerPhone);
            if (position == 0)
            {
                times[phone] = MeanTime(segments[segment].Start, ForwardWeightsAt(segment), backwardAtStart);
            }

            backwardAtStart.CopyTo(backwardAtEnd);
        }

        return times;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double MeanTime(int bestPathTime, ReadOnlySpan<double> forward, ReadOnlySpan<double> reversedBackward)
    {
        double totalWeight = 0;
        double weightedOffsets = 0;
        for (int offset = 0; offset < OffsetCount; offset++)
        {
            double weight = forward[offset] * reversedBackward[OffsetCount - 1 - offset];
            totalWeight += weight;
            weightedOffsets += weight * offset;
        }

        return totalWeight > 0 ? bestPathTime - BandRadius + (weightedOffsets / totalWeight) : 0;
    }

    // From the weights of the paths that enter a state at each offset, computes the weights of those that leave it at each
    // offset. The result is scaled so that leaving at the best path's time has the weight 1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PropagateThroughState(ReadOnlySpan<double> entering, ReadOnlySpan<float> band, Span<double> leaving)
    {
        int firstLeavingFrame = band.Length - OffsetCount;
        double weightInState = 0;
        for (int frame = 0; frame < band.Length; frame++)
        {
            if (frame < OffsetCount)
            {
                weightInState += entering[frame];
            }

            weightInState *= band[frame];
            if (frame >= firstLeavingFrame)
            {
                leaving[frame - firstLeavingFrame] = weightInState;
            }
        }

        double scale = 1 / leaving[BandRadius];
        foreach (ref double weight in leaving)
        {
            weight = Math.Min(weight * scale, MaxBoundaryWeight);
        }
    }

    // The forward weight of each offset of the boundary at which a segment starts.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> ForwardWeightsAt(int segment) => forwardWeights.Span.Slice(segment * OffsetCount, OffsetCount);

    // Fills each segment's band with the scaled likelihood ratio of its state to the best path's state at the same frame. Both
    // scores include the self-loop. The exit transitions are left out, since every path takes the same ones.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComputeFrameWeights(PathBandScores scores)
    {
        TimedState[] segments = scores.Segments;
        int frameCount = scores.BestPathScores.Length;
        Span<float> bestScores = bestPathScores.Reset(frameCount);
        foreach ((int state, int start, int end) in segments)
        {
            for (int frame = start; frame < end; frame++)
            {
                bestScores[frame] = scores.BestPathScores[frame] + hmms.LogLoop[state];
            }
        }

        Span<float> weights = frameWeights.Reset(Simd.PaddedLength(scores.TotalBandLength));
        for (int segment = 0; segment < segments.Length; segment++)
        {
            Span<float> stateScores = scores.ScoresAround(segment);
            Span<float> logRatios = scores.BandOf(weights, segment);
            float logLoop = hmms.LogLoop[segments[segment].State];
            int bandStart = segments[segment].Start - BandRadius;
            for (int i = 0; i < logRatios.Length; i++)
            {
                int frame = bandStart + i;
                bool isInUtterance = (uint)frame < (uint)frameCount;
                logRatios[i] = isInUtterance ? stateScores[i] + logLoop - bestScores[frame] : 0;
            }
        }

        LogDomain.Exp(weights, AcousticScale, MaxLogWeight, weights);
    }
}
