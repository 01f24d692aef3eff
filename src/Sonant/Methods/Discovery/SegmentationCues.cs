using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>
/// The evidence about an utterance's boundaries and pauses that comes from the signal alone, and needs no acoustic model.
/// </summary>
/// <param name="BoundaryLogOdds">
/// The prior log-odds of a boundary before each frame, from <see cref="BoundaryPrior.LogOdds"/>.
/// </param>
/// <param name="IsQuiet">True for each frame that lies well inside a pause.</param>
internal sealed record SegmentationCues(float[] BoundaryLogOdds, bool[] IsQuiet)
{
    /// <summary>
    /// Added to the log-likelihood of silence at each quiet frame, so that no speech unit learns the background noise.
    /// </summary>
    public const float SilenceBonus = 30;

    public static SegmentationCues Of(TrainingUtterance utterance, BoundaryPrior prior, SpeakerNormalizer normalizer)
    {
        float[] boundaryLogOdds = prior.LogOdds(utterance.Features.Frames, normalizer);
        bool[] isQuiet = [.. Enumerable.Range(0, utterance.FrameCount).Select(utterance.IsDeepInPause)];
        return new SegmentationCues(boundaryLogOdds, isQuiet);
    }

    /// <summary>
    /// Draws the alignment from which the chain starts, with boundaries from their prior. A segment that has a quiet frame is
    /// silence, and all other segments belong to one speech unit.
    /// </summary>
    public Alignment SampleInitialAlignment(Random random)
    {
        int frameCount = IsQuiet.Length;
        List<AlignedPhone> segments = [];
        int start = 0;
        for (int end = UnitHmm.StateCount; end <= frameCount; end++)
        {
            // A boundary must leave a frame for every state on both of its sides.
            bool isAllowed = end - start >= UnitHmm.StateCount && frameCount - end >= UnitHmm.StateCount;
            if (end == frameCount || (isAllowed && random.SampleBernoulli(BoundaryLogOdds[end])))
            {
                int unit = IsQuiet.AsSpan(start..end).Contains(true) ? PhoneSet.Silence : PhoneSet.FirstSpeechPhone;
                segments.Add(new AlignedPhone(unit, Word: -1, start, end));
                start = end;
            }
        }

        return Alignment.WithEqualStateDurations([.. segments], UnitHmm.StateCount);
    }
}
