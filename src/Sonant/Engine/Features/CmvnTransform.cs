using System.Runtime.CompilerServices;

namespace Sonant.Features;

/// <summary>What normalises one speaker's frames: a mean to subtract from each column, and then a factor.</summary>
internal sealed record CmvnTransform(float[] Means, float[] Scales)
{
    /// <param name="frames">They lie end to end.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<float> frames)
    {
        (float[] means, float[] scales) = (Means, Scales);
        for (; !frames.IsEmpty; frames = frames[means.Length..])
        {
            for (int i = 0; i < means.Length; i++)
            {
                frames[i] = (frames[i] - means[i]) * scales[i];
            }
        }
    }
}
