using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Features;

namespace Sonant.Training;

/// <summary>An utterance in training: its features and transcript, and its latest alignment and speaker transform.</summary>
internal sealed class TrainingUtterance(StaticFeatures features, PhoneTranscript transcript)
{
    // A quiet stretch of this many frames is longer than any phone.
    private const int PauseMarginFrames = 12;

    public StaticFeatures Features => features;

    public PhoneTranscript Transcript => transcript;

    public int FrameCount => features.FrameCount;

    /// <summary>The alignment as a <see cref="PackedAlignment"/>, which is how it is kept; empty if there is none.</summary>
    public byte[] AlignmentBytes { get; set; } = [];

    public bool IsAligned => AlignmentBytes.Length > 0;

    /// <summary>
    /// The latest alignment, or null before the first and after one that failed. Each read of the property unpacks a new copy.
    /// </summary>
    public Alignment? Alignment
    {
        get => IsAligned ? PackedAlignment.Unpack(AlignmentBytes) : null;
        set => AlignmentBytes = value is null ? [] : PackedAlignment.Pack(value);
    }

    /// <summary>In speaker-adaptive training, the model's projection followed by the speaker's transform.</summary>
    public FeatureProjection? AdaptedProjection { get; set; }

    /// <summary>Writes the frames under <see cref="AdaptedProjection"/>, or else under <paramref name="unadapted"/>.</summary>
    public void Project(FeatureProjection unadapted, Span<float> destination) =>
        (AdaptedProjection ?? unadapted).Apply(features.Frames.View, 0, destination);

    /// <summary>True when a frame is quiet, and so are all within <see cref="PauseMarginFrames"/> on both sides of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsDeepInPause(int frame)
    {
        if (!features.PauseFrames[frame])
        {
            return false;
        }

        int first = Math.Max(0, frame - PauseMarginFrames);
        int last = Math.Min(FrameCount - 1, frame + PauseMarginFrames);
        for (int other = first; other <= last; other++)
        {
            if (!features.PauseFrames[other])
            {
                return false;
            }
        }

        return true;
    }
}
