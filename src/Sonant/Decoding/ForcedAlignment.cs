using Sonant.Acoustics;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>Aligns many utterances with a finished model.</summary>
internal static class ForcedAlignment
{
    public const float DefaultBeam = 200;

    /// <summary>Null for each utterance that cannot be aligned.</summary>
    public static Alignment?[] AlignAll(
        IReadOnlyList<(StaticFeatures Features, PhoneTranscript Transcript)> utterances,
        AcousticModel model,
        float beam,
        Workers workers)
    {
        var alignments = new Alignment?[utterances.Count];
        workers.Meter.Begin("Aligning", utterances.Sum(each => (double)each.Features.Frames.Rows));
        workers.ForEach(utterances.Count, () => new Trellis(model.Scorer), (index, trellis) =>
        {
            Matrix features = model.FrontEnd.Projection.Apply(utterances[index].Features.Frames);
            alignments[index] = trellis.Align(new StateGraph(utterances[index].Transcript, model.Hmms), features.View, beam);
            workers.Meter.Advance(features.Rows);
        });
        return alignments;
    }
}
