using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.ForcedAlignment;

/// <summary>
/// Moves each phone boundary to where the spectrum is halfway between the phone before it and the phone after it. The result is
/// finer than a frame. It is also free of the systematic offsets that HMMs learn, which differ for each pair of phones and each
/// training run. All times are in frames.
/// </summary>
/// <remarks>
/// The spectra at the two ends of a window around the boundary define a direction of change. Projecting the frames on it tells
/// how far the transition has progressed at each time. The window is then centred on the new boundary, and the step is repeated.
/// </remarks>
/// <param name="normalizer">The normaliser of the static features, whose variances give their original scales.</param>
internal sealed class SpectralBoundaryRefiner(SpeakerNormalizer normalizer)
{
    // Half the width of the window. A sound fades into a pause more slowly than into another sound.
    private const double SearchRadius = 3.5, SearchRadiusAtPause = 9;

    // The number of frames that the widest window can touch.
    private const int MaxWindowFrames = (2 * (int)SearchRadiusAtPause) + 3;

    // A boundary moves into a phone by at most this fraction of the phone's duration.
    private const double MaxShiftFraction = 0.45;

    // An analysis window picks up a loud sound before it starts and after it ends, so the boundary is shifted towards the louder
    // side. This is the shift, in frames, when only the energy changes.
    private const double LoudnessOffsetFrames = 0.5;

    // The weight of the energy coefficient in the spectral distance, relative to the other coefficients.
    private const float EnergyWeight = 0.6f;

    // The steepness of the ramp that softly assigns an instant to the left or the right phone, by its progress from 0 to 1.
    private const float TransitionSlope = 3;

    // A window whose ends are closer than this squared distance has no transition to locate.
    private const float MinSquaredDistance = 1e-4f;

    private const int IterationCount = 3, IntegrationSteps = 24;

    // The scales undo the variance normalisation, so that distances are those of the log spectrum. Coefficient 0 is the energy.
    private readonly float[] scales =
        [.. normalizer.Variances.Select((variance, i) => (float)Math.Sqrt(variance) * (i == 0 ? EnergyWeight : 1))];

    /// <summary>Returns refined times for the start of each phone and the end of the last. The two outer times stay.</summary>
    /// <param name="phones">The aligned phones.</param>
    /// <param name="initialTimes">The start of each phone, and then the end of the last.</param>
    /// <param name="statics">The normalised static features, with a row for each frame.</param>
    public double[] Refine(AlignedPhone[] phones, double[] initialTimes, Matrix statics)
    {
        double[] times = [.. initialTimes];
        for (int i = 1; i < phones.Length; i++)
        {
            bool isAtPause = phones[i - 1].Phone == PhoneSet.Silence || phones[i].Phone == PhoneSet.Silence;
            double radius = isAtPause ? SearchRadiusAtPause : SearchRadius;
            times[i] = RefineBoundary(initialTimes[i - 1], initialTimes[i], initialTimes[i + 1], radius, statics);
        }

        return times;
    }

    // Frame t is centred on the time t + 0.5.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static FramePosition PositionOf(double time, int frameCount)
    {
        double position = Math.Clamp(time - 0.5, 0, frameCount - 1);
        int before = (int)position;
        return new FramePosition(before, Math.Min(before + 1, frameCount - 1), (float)(position - before));
    }

    // Interpolates between per-frame values, of which the first belongs to firstFrame.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Interpolate(ReadOnlySpan<float> values, int firstFrame, FramePosition position) =>
        float.Lerp(values[position.Before - firstFrame], values[position.After - firstFrame], position.Fraction);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float InterpolateFeature(Matrix statics, int feature, FramePosition position) =>
        float.Lerp(statics[position.Before, feature], statics[position.After, feature], position.Fraction);

    // Refines the boundary between a phone that begins at leftStart and a phone that ends at rightEnd.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RefineBoundary(double leftStart, double boundary, double rightEnd, double radius, Matrix statics)
    {
        double earliest = double.Lerp(boundary, leftStart, MaxShiftFraction);
        double latest = double.Lerp(boundary, rightEnd, MaxShiftFraction);
        Span<float> direction = stackalloc float[scales.Length];
        Span<float> projections = stackalloc float[MaxWindowFrames];
        double time = boundary;
        double loudnessShift = 0;
        for (int iteration = 0; iteration < IterationCount; iteration++)
        {
            double windowStart = Math.Max(time - radius, earliest);
            double windowEnd = Math.Min(time + radius, latest);
            FramePosition start = PositionOf(windowStart, statics.RowCount);
            FramePosition end = PositionOf(windowEnd, statics.RowCount);

            // Project the window's frames on the direction of spectral change from its start to its end.
            for (int i = 0; i < scales.Length; i++)
            {
                float change = InterpolateFeature(statics, i, end) - InterpolateFeature(statics, i, start);
                direction[i] = change * scales[i] * scales[i];
            }

            int firstFrame = start.Before;
            for (int frame = firstFrame; frame <= end.After; frame++)
            {
                projections[frame - firstFrame] = VectorMath.Dot(direction, statics[frame]);
            }

            float startProjection = Interpolate(projections, firstFrame, start);
            float squaredDistance = Interpolate(projections, firstFrame, end) - startProjection;
            if (squaredDistance < MinSquaredDistance)
            {
                break;
            }

            // Integrate the fraction of the window in which the spectrum is nearer to its start than to its end. That is more
            // stable than finding the time at which the progress crosses one half.
            float leftFraction = 0;
            for (int step = 0; step < IntegrationSteps; step++)
            {
                double stepTime = double.Lerp(windowStart, windowEnd, (step + 0.5) / IntegrationSteps);
                float projection = Interpolate(projections, firstFrame, PositionOf(stepTime, statics.RowCount));
                float progress = (projection - startProjection) / squaredDistance;
                leftFraction += Math.Clamp(0.5f + (TransitionSlope * (0.5f - progress)), 0, 1) / IntegrationSteps;
            }

            time = double.Lerp(windowStart, windowEnd, leftFraction);

            // The shift is in proportion to the energy's signed component of the change.
            loudnessShift = LoudnessOffsetFrames * direction[0] / (scales[0] + 1e-9) / Math.Sqrt(squaredDistance);
        }

        return Math.Clamp(time + loudnessShift, earliest, latest);
    }

    /// <summary>A time, as the frames on either side of it and the fraction of the way from the first to the second.</summary>
    private readonly record struct FramePosition(int Before, int After, float Fraction);
}
