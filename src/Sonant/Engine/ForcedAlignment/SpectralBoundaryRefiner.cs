using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.ForcedAlignment;

/// <summary>
/// Moves each boundary to where the spectrum is halfway from the phone before it to the phone after it. That is finer than a
/// frame, and rids the times of the offsets that HMMs settle into, which differ for each pair of phones and each training.
/// </summary>
internal sealed class SpectralBoundaryRefiner(SpeakerNormalizer normalizer)
{
    // In frames. A sound fades into a pause more slowly than into another sound.
    private const double SearchRadius = 3.5, SearchRadiusAtPause = 9;

    // Neither phone gives up more than this share of itself.
    private const double MaxShiftFraction = 0.45;

    // A window hears a loud sound before and after its time. This is the offset, in frames, for a change of nothing but level.
    private const double LoudnessOffsetFrames = 0.5;

    private const int IterationCount = 3, IntegrationSteps = 24;
    private const float EnergyWeight = 0.6f, TransitionSlope = 3;

    // These undo the normalisation, so that distances are those of the log spectrum.
    private readonly float[] scales =
        [.. normalizer.Variances.Select((variance, i) => (float)Math.Sqrt(variance) * (i == 0 ? EnergyWeight : 1))];

    /// <summary>Refines the start of each phone and the end of the last, which are in frames.</summary>
    public double[] Refine(AlignedPhone[] phones, double[] initialTimes, Matrix statics)
    {
        double[] times = [.. initialTimes];
        for (int i = 1; i < phones.Length; i++)
        {
            bool atPause = phones[i - 1].Phone == PhoneSet.Silence || phones[i].Phone == PhoneSet.Silence;
            times[i] = RefineBoundary(initialTimes[i - 1], initialTimes[i], initialTimes[i + 1], atPause ? SearchRadiusAtPause : SearchRadius, statics);
        }

        return times;
    }

    // Frame t is centred on the time t + 0.5.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Before, int After, float Part) NeighbouringFrames(double time, Matrix statics)
    {
        double place = Math.Clamp(time - 0.5, 0, statics.RowCount - 1);
        return ((int)place, Math.Min((int)place + 1, statics.RowCount - 1), (float)(place - (int)place));
    }

    // Between the values of the frames from the first on.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Interpolate(ReadOnlySpan<float> values, int first, double time, Matrix statics)
    {
        (int before, int after, float part) = NeighbouringFrames(time, statics);
        return float.Lerp(values[before - first], values[after - first], part);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RefineBoundary(double start, double boundary, double end, double radius, Matrix statics)
    {
        (double earliest, double latest) = (double.Lerp(boundary, start, MaxShiftFraction), double.Lerp(boundary, end, MaxShiftFraction));
        (double time, double lead) = (boundary, 0);
        Span<float> direction = stackalloc float[scales.Length], along = stackalloc float[(2 * (int)SearchRadiusAtPause) + 3];
        for (int round = 0; round < IterationCount; round++)
        {
            (double from, double to) = (Math.Max(time - radius, earliest), Math.Min(time + radius, latest));
            ((int a, int b, float first), (int c, int d, float last)) = (NeighbouringFrames(from, statics), NeighbouringFrames(to, statics));
            for (int i = 0; i < scales.Length; i++)
            {
                float change = float.Lerp(statics[c, i], statics[d, i], last) - float.Lerp(statics[a, i], statics[b, i], first);
                direction[i] = change * scales[i] * scales[i];
            }

            for (int frame = a; frame <= d; frame++)
            {
                along[frame - a] = VectorMath.Dot(direction, statics[frame]);
            }

            float origin = Interpolate(along, a, from, statics), distance = Interpolate(along, a, to, statics) - origin;
            if (distance < 1e-4f)
            {
                break;
            }

            // The time that the frames spend nearer to the left end, which is steadier than where they cross the middle.
            float stay = 0;
            for (int step = 0; step < IntegrationSteps; step++)
            {
                float progress = (Interpolate(along, a, double.Lerp(from, to, (step + 0.5) / IntegrationSteps), statics) - origin) / distance;
                stay += Math.Clamp(0.5f + (TransitionSlope * (0.5f - progress)), 0, 1) / IntegrationSteps;
            }

            (time, lead) = (double.Lerp(from, to, stay), LoudnessOffsetFrames * direction[0] / (scales[0] + 1e-9) / Math.Sqrt(distance));
        }

        return Math.Clamp(time + lead, earliest, latest);
    }
}
