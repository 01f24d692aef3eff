using System.Runtime.CompilerServices;
using Sonant.Decoding;
using Sonant.Features;

namespace Sonant.Training;

/// <summary>An utterance in training, with its latest alignment.</summary>
internal sealed class TrainingUtterance(StaticFeatures features, PhoneTranscript transcript)
{
    public StaticFeatures Features => features;

    public PhoneTranscript Transcript => transcript;

    public int Frames => features.Count;

    /// <summary>The alignment as it is kept; empty if there is none.</summary>
    public byte[] Packed { get; set; } = [];

    public bool IsAligned => Packed.Length > 0;

    /// <summary>Null before the first alignment, and after one that failed. Each reading gives a new copy.</summary>
    public Alignment? Alignment
    {
        get => IsAligned ? PackedAlignment.Unpack(Packed) : null;
        set => Packed = value is null ? [] : PackedAlignment.Pack(value);
    }

    /// <summary>In speaker-adaptive training, the model's projection followed by the speaker's transform.</summary>
    public Projection? Adapted { get; set; }

    public void Project(Projection unadapted, Span<float> into) => (Adapted ?? unadapted).Apply(features.Frames.View, 0, into);

    /// <summary>True when all is quiet for longer than any phone, on both sides of the frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsDeepInPause(int frame)
    {
        const int Margin = 12;
        if (!features.Pauses[frame])
        {
            return false;
        }

        for (int other = Math.Max(0, frame - Margin); other <= Math.Min(Frames - 1, frame + Margin); other++)
        {
            if (!features.Pauses[other])
            {
                return false;
            }
        }

        return true;
    }
}
