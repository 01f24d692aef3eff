using System.Runtime.CompilerServices;

namespace Sonant.Features;

/// <summary>One speaker's cepstral mean and variance normalisation (CMVN): each feature x becomes (x - mean) × scale.</summary>
/// <param name="Means">The mean of each feature.</param>
/// <param name="Scales">One over the standard deviation of each feature.</param>
internal sealed record CmvnTransform(float[] Means, float[] Scales)
{
    /// <summary>Normalises frames in place. The span holds whole frames, one after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<float> frames)
    {
        float[] means = Means;
        float[] scales = Scales;
        for (; !frames.IsEmpty; frames = frames[means.Length..])
        {
            for (int i = 0; i < means.Length; i++)
            {
                frames[i] = (frames[i] - means[i]) * scales[i];
            }
        }
    }
}
