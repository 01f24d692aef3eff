using Sonant.Decoding;
using Sonant.Gaussians;

namespace Sonant.Assessment;

/// <summary>
/// The acoustic models that are trained on the phones which learners were rated as pronouncing well. The static methods define
/// the parts of a phone and the labels of frames, for both training and assessment.
/// </summary>
/// <param name="Gaussians">The native Gaussians, MAP-adapted to those phones.</param>
/// <param name="FrameSvm">Classifies a frame as one of the three parts of a phone. Null if it was not trained.</param>
internal sealed record LearnerModels(GaussianMixtures Gaussians, PhoneSvmClassifier? FrameSvm)
{
    /// <summary>The parts of a phone are its HMM states if it has three, and otherwise its thirds.</summary>
    public const int PartsPerPhone = 3;

    /// <summary>
    /// Classifies a whole phone from its composite vector and log duration. Only a model of release 0.1 has this classifier,
    /// in place of <see cref="SegmentSvms"/>.
    /// </summary>
    public PhoneSvmClassifier? PairwiseSegmentSvm { get; init; }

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

    /// <summary>The frames of one part of the phone at an index of the alignment. The end is exclusive.</summary>
    public static (int Start, int End) FramesOfPart(Alignment alignment, int index, int part)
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
