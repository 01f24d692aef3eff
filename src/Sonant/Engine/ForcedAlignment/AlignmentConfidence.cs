using System.Runtime.CompilerServices;
using Sonant.Decoding;

namespace Sonant.ForcedAlignment;

/// <summary>How much better a recording fits its text than it fits the filler, which has learned all speech alike.</summary>
internal static class AlignmentConfidence
{
    // No one frame, such as a click, decides.
    private const float MaxFrameLogRatio = 15;

    /// <summary>The log-likelihood ratio of each phone, summed over its frames.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] PhoneLogLikelihoodRatios(AlignedPhone[] phones, PathBandScores scores)
    {
        var fits = new float[phones.Length];
        for (int i = 0; i < phones.Length; i++)
        {
            for (int frame = phones[i].Start; frame < phones[i].End; frame++)
            {
                fits[i] += Math.Clamp(scores.BestPathScores[frame] - scores.FillerScores[frame], -MaxFrameLogRatio, MaxFrameLogRatio);
            }
        }

        return fits;
    }

    /// <summary>From 0 to 1, for a word with this sum over so many frames. At a half, the filler fits as well.</summary>
    public static double WordConfidence(double fit, double frames) =>
        1 / (1 + Math.Exp(-fit / Math.Sqrt(Math.Max(1, frames)) / 6));
}
