using System.Numerics.Tensors;
using Sonant.Decoding;
using Sonant.Gaussians;

namespace Sonant.Assessment;

/// <summary>
/// The acoustic models that are trained on the phones which learners were rated as pronouncing well. The static methods define
/// the inputs and labels of the two SVM classifiers, for both training and assessment.
/// </summary>
/// <param name="Gaussians">The native Gaussians, MAP-adapted to those phones.</param>
/// <param name="SegmentSvm">Classifies a whole phone from its <see cref="SegmentVector"/>. Null if it was not trained.</param>
/// <param name="FrameSvm">Classifies a frame as one of the three parts of a phone. Null if it was not trained.</param>
internal sealed record LearnerModels(GaussianMixtures Gaussians, PhoneSvmClassifier? SegmentSvm, PhoneSvmClassifier? FrameSvm)
{
    /// <summary>The parts of a phone are its HMM states if it has three, and otherwise its thirds.</summary>
    public const int PartsPerPhone = 3;

    /// <summary>The length of a <see cref="SegmentVector"/>.</summary>
    public static int SegmentDimension(int featureDimension) => (PartsPerPhone * featureDimension) + 1;

    /// <summary>
    /// Describes the phone at an index of the alignment by the mean frame of each of its parts (the composite vector of Bolaños
    /// 2008, eq. 3.6), followed by the log of its duration in frames.
    /// </summary>
    public static float[] SegmentVector(AlignedReading reading, int index)
    {
        int dimension = reading.Features.ColumnCount;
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

        AlignedPhone phone = reading.Alignment.Phones[index];
        vector[^1] = MathF.Log(phone.End - phone.Start);
        return vector;
    }

    /// <summary>
    /// Lists the frames of the phone at an index of the alignment, with their labels for <see cref="FrameSvm"/>.
    /// </summary>
    public static IEnumerable<(int Frame, int Label)> FrameLabelsOf(Alignment alignment, int index)
    {
        for (int part = 0; part < PartsPerPhone; part++)
        {
            int label = (alignment.Phones[index].Phone * PartsPerPhone) + part;
            (int start, int end) = FramesOfPart(alignment, index, part);
            for (int frame = start; frame < end; frame++)
            {
                yield return (frame, label);
            }
        }
    }

    public static int PhoneOfFrameLabel(int label) => label / PartsPerPhone;

    private static (int Start, int End) FramesOfPart(Alignment alignment, int index, int part)
    {
        if (alignment.StatesPerPhone == PartsPerPhone)
        {
            return alignment.FramesOf(index, part);
        }

        // The start of a third is rounded down and its end up, so that it has at least one frame.
        AlignedPhone phone = alignment.Phones[index];
        int frameCount = phone.End - phone.Start;
        int startOffset = part * frameCount / PartsPerPhone;
        int endOffset = (((part + 1) * frameCount) + PartsPerPhone - 1) / PartsPerPhone;
        return (phone.Start + startOffset, phone.Start + endOffset);
    }
}
