using System.Numerics.Tensors;
using Sonant.Decoding;
using Sonant.Gaussians;

namespace Sonant.Assessment;

/// <summary>What was learned from the phones that learners said well.</summary>
/// <param name="Gaussians">The model's, moved towards those phones.</param>
/// <param name="SegmentSvm">Tells phones apart by <see cref="SegmentVector"/>.</param>
/// <param name="FrameSvm">Tells apart the frames of the phones' thirds.</param>
internal sealed record LearnerModels(GaussianMixtures Gaussians, PhoneSvmClassifier? SegmentSvm, PhoneSvmClassifier? FrameSvm)
{
    public const int PartsPerPhone = 3;

    public static int SegmentDimension(int dimension) => (PartsPerPhone * dimension) + 1;

    /// <summary>The mean of each part of a phone (Bolaños 2008, eq. 3.6), and the logarithm of its length.</summary>
    public static float[] SegmentVector(AlignedReading reading, int index)
    {
        (int dimension, AlignedPhone phone) = (reading.Features.ColumnCount, reading.Alignment.Phones[index]);
        var vector = new float[SegmentDimension(dimension)];
        for (int part = 0; part < PartsPerPhone; part++)
        {
            (int start, int end) = FramesOfPart(reading.Alignment, index, part);
            Span<float> mean = vector.AsSpan(part * dimension, dimension);
            for (int frame = start; frame < end; frame++)
            {
                TensorPrimitives.MultiplyAdd(reading.Features[frame], 1f / (end - start), mean, mean);
            }
        }

        vector[^1] = MathF.Log(phone.End - phone.Start);
        return vector;
    }

    /// <summary>Each frame of a phone, with its kind for <see cref="FrameSvm"/>.</summary>
    public static IEnumerable<(int Frame, int Kind)> FrameLabelsOf(Alignment alignment, int index) =>
        from part in Enumerable.Range(0, PartsPerPhone)
        let span = FramesOfPart(alignment, index, part)
        from frame in Enumerable.Range(span.Start, span.End - span.Start)
        select (frame, (alignment.Phones[index].Phone * PartsPerPhone) + part);

    // The parts are the states, if there are as many. Otherwise they are thirds, of at least a frame.
    private static (int Start, int End) FramesOfPart(Alignment alignment, int index, int part)
    {
        (int start, int length) = (alignment.Phones[index].Start, alignment.Phones[index].End - alignment.Phones[index].Start);
        return alignment.StatesPerPhone == PartsPerPhone
            ? alignment.FramesOf(index, part)
            : (start + (part * length / PartsPerPhone), start + ((((part + 1) * length) + PartsPerPhone - 1) / PartsPerPhone));
    }
}
