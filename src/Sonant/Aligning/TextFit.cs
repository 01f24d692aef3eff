using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Numerics;

namespace Sonant.Aligning;

/// <summary>How much better a recording fits its text than it fits the filler, which has learned all speech alike.</summary>
internal static class TextFit
{
    // No one frame, such as a click, decides.
    private const float Largest = 15;

    /// <summary>The log-likelihood ratio of each phone, summed over its frames.</summary>
    public static float[] OfPhones(Alignment alignment, HmmSet hmms, MatrixView features, FrameScores scores)
    {
        (Occupancy[] path, int filler) = (alignment.Occupancies(hmms.Tree), hmms.FillerState);
        var fits = new float[alignment.Phones.Length];
        for (int first = 0, phone = 0, count; first < features.Rows; first += count)
        {
            count = scores.Load(features, first);
            scores.Request(filler);
            for (int frame = first; frame < first + count; frame++)
            {
                scores.Request(path[frame].State);
            }

            for (int frame = first; frame < first + count; frame++)
            {
                phone += frame == alignment.Phones[phone].End ? 1 : 0;
                ScoreColumn column = scores.Read(frame - first);
                fits[phone] += Math.Clamp(column[path[frame].State] - column[filler], -Largest, Largest);
            }
        }

        return fits;
    }

    /// <summary>From 0 to 1, for a word with this sum over so many frames. At a half, the filler fits as well.</summary>
    public static double Confidence(double fit, double frames) =>
        1 / (1 + Math.Exp(-fit / Math.Sqrt(Math.Max(1, frames)) / 6));
}
