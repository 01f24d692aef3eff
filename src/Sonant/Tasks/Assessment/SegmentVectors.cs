using System.Numerics.Tensors;
using Sonant.Decoding;

namespace Sonant.Assessment;

/// <summary>
/// Describes each speech phone of one reading by a vector of fixed length, which is the input of the segment SVMs. Stored models
/// rely on its layout, which has three groups:
/// <list type="number">
/// <item>The composite vector of Bolaños (2008, eq. 3.6), which is the mean frame of each of the phone's parts.</item>
/// <item>The timing: the log duration, the log pauses before and after, and the reading's mean log duration and pause.</item>
/// <item>For each phone of the model, its log-likelihood ratio to the expected phone per frame, compressed by asinh.</item>
/// </list>
/// </summary>
internal sealed class SegmentVectors
{
    /// <summary>The number of values in the group of timing.</summary>
    public const int TimingLength = 5;

    private readonly AlignedReading reading;
    private readonly int[] phoneIndices;
    private readonly float meanLogDuration;

    // Element i is log(1 + the frames of pause before speech phone i). The first is 0, and so is an extra one at the end.
    private readonly float[] logPauses;

    /// <param name="reading">The features and their alignment.</param>
    /// <param name="phoneIndices">The indices in the alignment of the speech phones.</param>
    public SegmentVectors(AlignedReading reading, int[] phoneIndices)
    {
        this.reading = reading;
        this.phoneIndices = phoneIndices;
        AlignedPhone[] phones = Array.ConvertAll(phoneIndices, index => reading.Alignment.Phones[index]);
        logPauses = [0, .. phones.Zip(phones.Skip(1), (phone, next) => MathF.Log(1 + next.Start - phone.End)), 0];
        MeanLogPause = logPauses.Sum() / Math.Max(1, phones.Length);
        meanLogDuration = phones.Sum(phone => MathF.Log(phone.End - phone.Start)) / Math.Max(1, phones.Length);
    }

    /// <summary>The mean over the speech phones of log(1 + the frames of pause since the previous one).</summary>
    public float MeanLogPause { get; }

    public static int CompositeLength(int featureDimension) => LearnerModels.PartsPerPhone * featureDimension;

    /// <summary>The length of the start of a vector that holds the composite vector and the log duration.</summary>
    public static int LengthThroughDuration(int featureDimension) => CompositeLength(featureDimension) + 1;

    public static int Length(int featureDimension, int phoneCount) =>
        CompositeLength(featureDimension) + TimingLength + phoneCount;

    /// <summary>Returns the vector of one speech phone.</summary>
    /// <param name="position">The phone's position among the speech phones.</param>
    /// <param name="logLikelihoods">The log-likelihood of every phone of the model in its frames.</param>
    public float[] VectorOf(int position, float[] logLikelihoods)
    {
        AlignedPhone phone = reading.Alignment.Phones[phoneIndices[position]];
        int frameCount = phone.End - phone.Start;
        return
        [
            .. CompositeVector(phoneIndices[position]),
            MathF.Log(frameCount), logPauses[position], logPauses[position + 1], meanLogDuration, MeanLogPause,
            .. logLikelihoods.Select(other => MathF.Asinh((other - logLikelihoods[phone.Phone]) / frameCount)),
        ];
    }

    private float[] CompositeVector(int index)
    {
        int dimension = reading.Features.ColumnCount;
        var vector = new float[CompositeLength(dimension)];
        for (int part = 0; part < LearnerModels.PartsPerPhone; part++)
        {
            (int start, int end) = LearnerModels.FramesOfPart(reading.Alignment, index, part);
            Span<float> mean = vector.AsSpan(part * dimension, dimension);
            for (int frame = start; frame < end; frame++)
            {
                TensorPrimitives.MultiplyAdd(reading.Features[frame], 1f / (end - start), mean, mean);
            }
        }

        return vector;
    }
}
