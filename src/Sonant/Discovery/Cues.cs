using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>What the signal says of an utterance before there is any model.</summary>
/// <param name="Boundaries">As <see cref="BoundaryPrior.LogOdds"/> gives.</param>
/// <param name="IsQuiet">True for each frame that is deep in a pause.</param>
internal sealed record Cues(float[] Boundaries, bool[] IsQuiet)
{
    /// <summary>The log score that silence gains for each quiet frame, so that no unit learns the background.</summary>
    public const float QuietReward = 30;

    public static Cues Of(TrainingUtterance utterance, BoundaryPrior prior, SpeakerNormalizer normalizer) => new(
        prior.LogOdds(utterance.Features.Frames, normalizer),
        [.. Enumerable.Range(0, utterance.Frames).Select(utterance.IsDeepInPause)]);

    /// <summary>Boundaries drawn from their prior. A segment with a quiet frame is silence, and the rest are one unit.</summary>
    public Alignment Guess(Random random)
    {
        List<AlignedPhone> segments = [];
        for (int start = 0, end = Unit.States; end <= IsQuiet.Length; end++)
        {
            bool fits = end - start >= Unit.States && IsQuiet.Length - end >= Unit.States;
            if (end == IsQuiet.Length || (fits && random.Flip(Boundaries[end])))
            {
                bool isSilence = IsQuiet.AsSpan(start..end).Contains(true);
                segments.Add(new AlignedPhone(isSilence ? PhoneSet.Silence : PhoneSet.FirstSpoken, -1, start, end));
                start = end;
            }
        }

        return Alignment.Evenly([.. segments], Unit.States);
    }
}
