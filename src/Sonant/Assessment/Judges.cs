using System.Numerics.Tensors;
using Sonant.Acoustics;
using Sonant.Decoding;

namespace Sonant.Assessment;

/// <summary>What was learned from the phones that learners said well.</summary>
/// <param name="Gaussians">The model's, moved towards those phones.</param>
/// <param name="Segments">Tells phones apart by <see cref="SegmentVector"/>.</param>
/// <param name="Frames">Tells apart the frames of the phones' thirds.</param>
internal sealed record Judges(GaussianMixtures Gaussians, SvmJudge? Segments, SvmJudge? Frames)
{
    public const int Parts = 3;

    public static int SegmentLength(int dimension) => (Parts * dimension) + 1;

    /// <summary>The mean of each part of a phone (Bolaños 2008, eq. 3.6), and the logarithm of its length.</summary>
    public static float[] SegmentVector(Hearing hearing, int index)
    {
        (int dimension, AlignedPhone phone) = (hearing.Features.Columns, hearing.Alignment.Phones[index]);
        var vector = new float[SegmentLength(dimension)];
        for (int part = 0; part < Parts; part++)
        {
            (int start, int end) = FramesOf(hearing.Alignment, index, part);
            Span<float> mean = vector.AsSpan(part * dimension, dimension);
            for (int frame = start; frame < end; frame++)
            {
                TensorPrimitives.MultiplyAdd(hearing.Features[frame], 1f / (end - start), mean, mean);
            }
        }

        vector[^1] = MathF.Log(phone.End - phone.Start);
        return vector;
    }

    /// <summary>Each frame of a phone, with its kind for <see cref="Frames"/>.</summary>
    public static IEnumerable<(int Frame, int Kind)> KindsOf(Alignment alignment, int index) =>
        from part in Enumerable.Range(0, Parts)
        let span = FramesOf(alignment, index, part)
        from frame in Enumerable.Range(span.Start, span.End - span.Start)
        select (frame, (alignment.Phones[index].Phone * Parts) + part);

    // The parts are the states, if there are as many. Otherwise they are thirds, of at least a frame.
    private static (int Start, int End) FramesOf(Alignment alignment, int index, int part)
    {
        (int start, int length) = (alignment.Phones[index].Start, alignment.Phones[index].End - alignment.Phones[index].Start);
        return alignment.StatesPerPhone == Parts
            ? alignment.FramesOf(index, part)
            : (start + (part * length / Parts), start + ((((part + 1) * length) + Parts - 1) / Parts));
    }
}
