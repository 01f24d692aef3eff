using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;
using static Sonant.ForcedAlignment.PathBandScores;

namespace Sonant.ForcedAlignment;

/// <summary>
/// The mean time of each boundary over all paths that visit the best one's states, within <see cref="BandRadius"/> of its times. Where
/// two times fit nearly alike, the best path jumps between them at the slightest change of the audio, and the mean does not. Not
/// thread-safe.
/// </summary>
internal sealed class PosteriorBoundaries(HmmSet hmms)
{
    /// <summary>The weight of the scores, which overstate their evidence.</summary>
    public const float AcousticScale = 0.1f;

    // Place i of a boundary is i - Reach frames after the best path's.
    private const int OffsetCount = (2 * BandRadius) + 1;

    // In the logarithm of one frame's weight. It keeps the products within a double.
    private const float MaxLogWeight = 8;

    private readonly StructList<double> forward = new();
    private readonly StructList<float> weights = new();

    /// <summary>The start of each phone and the end of the last, in frames. Every state must have a frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Estimate(PathBandScores scores)
    {
        TimedState[] visits = scores.Visits;
        ComputeFrameWeights(scores);
        Span<double> starts = forward.Reset((visits.Length + 1) * OffsetCount);
        Span<double> later = stackalloc double[OffsetCount], earlier = stackalloc double[OffsetCount];
        starts[..OffsetCount].Clear();
        starts[BandRadius] = later[BandRadius] = 1;
        for (int k = 0; k < visits.Length; k++)
        {
            PropagateThroughState(starts.Slice(k * OffsetCount, OffsetCount), scores.BandOf(weights.Span, k), starts.Slice((k + 1) * OffsetCount, OffsetCount));
        }

        // Going backwards is the same with time reversed.
        var times = new double[(visits.Length / hmms.StatesPerPhone) + 1];
        times[^1] = visits[^1].End;
        for (int k = visits.Length - 1; k > 0; k--)
        {
            scores.BandOf(weights.Span, k).Reverse();
            PropagateThroughState(later, scores.BandOf(weights.Span, k), earlier);
            earlier.CopyTo(later);
            (double total, double sum) = (0, 0);
            for (int place = 0; place < OffsetCount && k % hmms.StatesPerPhone == 0; place++)
            {
                double share = starts[(k * OffsetCount) + place] * later[OffsetCount - 1 - place];
                (total, sum) = (total + share, sum + (share * place));
            }

            times[k / hmms.StatesPerPhone] += total > 0 ? visits[k].Start - BandRadius + (sum / total) : 0;
        }

        return times;
    }

    // From the paths that enter a state at each place to those that leave it at each, relative to those at the best path's.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PropagateThroughState(ReadOnlySpan<double> entering, ReadOnlySpan<float> weights, Span<double> leaving)
    {
        (double inside, int firstLeaving) = (0, weights.Length - OffsetCount);
        for (int frame = 0; frame < weights.Length; frame++)
        {
            inside = (inside + (frame < OffsetCount ? entering[frame] : 0)) * weights[frame];
            if (frame >= firstLeaving)
            {
                leaving[frame - firstLeaving] = inside;
            }
        }

        double scale = 1 / leaving[BandRadius];
        foreach (ref double share in leaving)
        {
            share = Math.Min(share * scale, 1e100);
        }
    }

    // Each state's weight at the frames around it, relative to the best path's there.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComputeFrameWeights(PathBandScores scores)
    {
        (TimedState[] visits, int frames) = (scores.Visits, scores.BestPathScores.Length);
        Span<float> all = weights.Reset(Simd.PaddedLength(frames + (2 * BandRadius * visits.Length)) + frames), best = all[^frames..];
        foreach ((int state, int start, int end) in visits)
        {
            for (int frame = start; frame < end; frame++)
            {
                best[frame] = scores.BestPathScores[frame] + hmms.LogLoop[state];
            }
        }

        for (int k = 0; k < visits.Length; k++)
        {
            Span<float> own = scores.ScoresAround(k), leads = scores.BandOf(weights.Span, k);
            float loop = hmms.LogLoop[visits[k].State];
            for (int i = 0, frame = visits[k].Start - BandRadius; i < leads.Length; i++, frame++)
            {
                leads[i] = (uint)frame < (uint)frames ? own[i] + loop - best[frame] : 0;
            }
        }

        LogDomain.Exp(all[..^frames], AcousticScale, MaxLogWeight, all);
    }
}
