using System.Runtime.CompilerServices;
using Sonant.Decoding;

namespace Sonant.ForcedAlignment;

/// <summary>
/// Measures confidence in an alignment by its "fit": the natural log-likelihood ratio of the aligned states to the filler, which
/// is a background model of all speech. The fit is positive where the transcript explains the audio better than the filler does.
/// </summary>
internal static class AlignmentConfidence
{
    // Each frame's log ratio is clamped to this magnitude, so that a single frame, such as a click, cannot dominate.
    private const float MaxFrameLogRatio = 15;

    // A word's confidence has log-odds of 1 when its fit is this many times the square root of its number of frames.
    private const double ConfidenceScale = 6;

    /// <summary>Returns the fit of each phone, summed over its frames.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] PhoneLogLikelihoodRatios(AlignedPhone[] phones, PathBandScores scores)
    {
        var fits = new float[phones.Length];
        for (int i = 0; i < phones.Length; i++)
        {
            for (int frame = phones[i].Start; frame < phones[i].End; frame++)
            {
                float logRatio = scores.BestPathScores[frame] - scores.FillerScores[frame];
                fits[i] += Math.Clamp(logRatio, -MaxFrameLogRatio, MaxFrameLogRatio);
            }
        }

        return fits;
    }

    /// <summary>Maps a word's total fit to a confidence from 0 to 1, which is 0.5 when the filler fits equally well.</summary>
    public static double WordConfidence(double fit, double frameCount)
    {
        double logOdds = fit / Math.Sqrt(Math.Max(1, frameCount)) / ConfidenceScale;
        return 1 / (1 + Math.Exp(-logOdds));
    }
}
