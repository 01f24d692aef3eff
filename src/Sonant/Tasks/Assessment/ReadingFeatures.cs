using Sonant.Decoding;

namespace Sonant.Assessment;

/// <summary>The measurements of one expected phone of a reading.</summary>
/// <param name="Aligned">The phone, its word and its frames in the forced alignment.</param>
/// <param name="Values">The value of each <see cref="PhoneFeature"/>.</param>
/// <param name="BestCompetitor">The other phone that fits the frames best, which may be silence.</param>
/// <param name="SegmentVector">The phone's vector from <see cref="SegmentVectors"/>.</param>
internal sealed record PhoneFeatures(AlignedPhone Aligned, float[] Values, int BestCompetitor, float[] SegmentVector)
{
    public float this[PhoneFeature feature]
    {
        get => Values[(int)feature];
        set => Values[(int)feature] = value;
    }

    /// <summary>Returns a copy with another value of one feature.</summary>
    public PhoneFeatures With(PhoneFeature feature, float value) =>
        new(Aligned, [.. Values], BestCompetitor, SegmentVector) { [feature] = value };
}

/// <summary>Everything that <see cref="PhoneFeatureExtractor"/> measures of one reading.</summary>
/// <param name="Phones">The aligned speech phones in order, without the filler and the phones of skipped words.</param>
/// <param name="Mispronunciations">By word index, the phones of a distractor that fits better than the word itself.</param>
/// <param name="SpeechFrameCount">The number of frames that the free phone recognition took for speech.</param>
/// <param name="PhoneLoopDeficit">
/// The natural log-likelihood by which the text fits worse than the recognised phones, per speech frame.
/// </param>
/// <param name="MeanLogPause">The mean over the phones of log(1 + the frames of pause since the previous phone).</param>
internal sealed record ReadingFeatures(
    PhoneFeatures[] Phones,
    Dictionary<int, int[]> Mispronunciations,
    int SpeechFrameCount,
    float PhoneLoopDeficit,
    float MeanLogPause)
{
    public static readonly int PhoneFeatureCount = Enum.GetValues<PhoneFeature>().Length;
}
