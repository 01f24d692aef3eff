using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>What the signal says of an utterance before there is any model.</summary>
/// <param name="BoundaryLogOdds">As <see cref="BoundaryPrior.LogOdds"/> gives.</param>
/// <param name="IsQuiet">True for each frame that is deep in a pause.</param>
internal sealed record SegmentationCues(float[] BoundaryLogOdds, bool[] IsQuiet)
{
    /// <summary>The log score that silence gains for each quiet frame, so that no unit learns the background.</summary>
    public const float SilenceBonus = 30;

    public static SegmentationCues Of(TrainingUtterance utterance, BoundaryPrior prior, SpeakerNormalizer normalizer) => new(
        prior.LogOdds(utterance.Features.Frames, normalizer),
        [.. Enumerable.Range(0, utterance.FrameCount).Select(utterance.IsDeepInPause)]);

    /// <summary>Boundaries drawn from their prior. A segment with a quiet frame is silence, and the rest are one unit.</summary>
    public Alignment SampleInitialAlignment(Random random)
    {
        List<AlignedPhone> segments = [];
        for (int start = 0, end = UnitHmm.StateCount; end <= IsQuiet.Length; end++)
        {
            bool fits = end - start >= UnitHmm.StateCount && IsQuiet.Length - end >= UnitHmm.StateCount;
            if (end == IsQuiet.Length || (fits && random.SampleBernoulli(BoundaryLogOdds[end])))
            {
                bool isSilence = IsQuiet.AsSpan(start..end).Contains(true);
                segments.Add(new AlignedPhone(isSilence ? PhoneSet.Silence : PhoneSet.FirstSpeechPhone, -1, start, end));
                start = end;
            }
        }

        return Alignment.WithEqualStateDurations([.. segments], UnitHmm.StateCount);
    }
}
