using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Features;

namespace Sonant.Training;

/// <summary>An utterance in training, with its latest alignment.</summary>
internal sealed class TrainingUtterance(StaticFeatures features, PhoneTranscript transcript)
{
    public StaticFeatures Features => features;

    public PhoneTranscript Transcript => transcript;

    public int FrameCount => features.FrameCount;

    /// <summary>The alignment as it is kept; empty if there is none.</summary>
    public byte[] AlignmentBytes { get; set; } = [];

    public bool IsAligned => AlignmentBytes.Length > 0;

    /// <summary>Null before the first alignment, and after one that failed. Each reading gives a new copy.</summary>
    public Alignment? Alignment
    {
        get => IsAligned ? PackedAlignment.Unpack(AlignmentBytes) : null;
        set => AlignmentBytes = value is null ? [] : PackedAlignment.Pack(value);
    }

    /// <summary>In speaker-adaptive training, the model's projection followed by the speaker's transform.</summary>
    public FeatureProjection? AdaptedProjection { get; set; }

    public void Project(FeatureProjection unadapted, Span<float> into) => (AdaptedProjection ?? unadapted).Apply(features.Frames.View, 0, into);

    /// <summary>True when all is quiet for longer than any phone, on both sides of the frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsDeepInPause(int frame)
    {
        const int Margin = 12;
        if (!features.PauseFrames[frame])
        {
            return false;
        }

        for (int other = Math.Max(0, frame - Margin); other <= Math.Min(FrameCount - 1, frame + Margin); other++)
        {
            if (!features.PauseFrames[other])
            {
                return false;
            }
        }

        return true;
    }
}
