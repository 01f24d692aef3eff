using System.IO.Hashing;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Models;
using Sonant.Numerics;
using Sonant.Retrieval;

namespace Sonant;

/// <summary>
/// Turns speech into the frames that spoken search compares: the posteriors of a model's states, or without a model, cepstra with
/// their deltas and delta-deltas.
/// </summary>
internal sealed class SearchFrameEncoder
{
    private const int MaxPosteriorsPerFrame = 16;

    // The cepstral mean of a lone word says more about the word than about its speaker. So when an example is normalised, the
    // average speaker's mean gets the weight of at least this many frames.
    private const double ExampleMeanPriorFrames = 150;

    private readonly SpeechModel? model;
    private readonly FrontEnd frontEnd;
    private readonly bool allowsFmllr;

    /// <summary>Creates an encoder of the model's posteriors, or of cepstra if the model is null.</summary>
    public SearchFrameEncoder(SpeechModel? model, bool allowsFmllr)
    {
        this.model = model;
        this.allowsFmllr = allowsFmllr;
        if (model is null)
        {
            // Cepstra use the bundled model's front end, because normalising a short example needs its average speaker.
            FrontEnd bundled = SpeechModel.English.Acoustics.FrontEnd;
            frontEnd = bundled with { Projection = FeatureProjection.Deltas(bundled.Settings.Dimension, order: 2) };
            Dimension = frontEnd.Projection.OutputDimension;
            EntriesPerFrame = Dimension;
        }
        else
        {
            frontEnd = model.Acoustics.FrontEnd;
            Dimension = Posteriorgram.ColumnNamesOf(model.Acoustics.Hmms, byState: true).Length;
            EntriesPerFrame = Math.Min(Dimension, MaxPosteriorsPerFrame);
        }
    }

    /// <summary>The length of a frame before it is made sparse.</summary>
    public int Dimension { get; }

    /// <summary>The number of values that are kept of each frame: all the cepstral ones, or the largest posteriors.</summary>
    public int EntriesPerFrame { get; }

    public bool GivesPosteriors => model is not null;

    /// <summary>Returns a hash of all that determines the frames. A model's lexicon, G2P model and calibration do not.</summary>
    public UInt128 ComputeFingerprint()
    {
        ModelContents contents = (model ?? SpeechModel.English).Contents;
        using var bytes = new MemoryStream();
        ModelFile.Write(bytes, contents.Without(PartRole.Calibration) with { Lexicon = null, Spelling = null });
        if (model is { Adapter.IsSpeakerAdaptive: true } && !allowsFmllr)
        {
            bytes.Write("unadapted"u8);
        }

        return XxHash128.HashToUInt128(bytes.ToArray(), seed: GivesPosteriors ? 1 : 0);
    }

    /// <summary>Returns the static features of the usable utterances, normalised by speaker.</summary>
    public StaticFeatures[] ExtractFeatures(
        IReadOnlyList<Utterance> utterances, Workers workers, ICollection<Problem> problems) =>
        CorpusFeatures.Extract(utterances, frontEnd, workers, problems);

    /// <summary>Returns the static features of a query's example, or an empty array if it is unusable.</summary>
    public StaticFeatures[] ExtractExampleFeatures(Utterance example, Workers workers, ICollection<Problem> problems)
    {
        SpeakerNormalizer normalizer = frontEnd.Normalizer with
        {
            MeanPriorFrames = Math.Max(frontEnd.Normalizer.MeanPriorFrames, ExampleMeanPriorFrames),
        };
        return CorpusFeatures.Extract([example], frontEnd with { Normalizer = normalizer }, workers, problems);
    }

    /// <summary>Returns the search frames of each utterance.</summary>
    public SparseFrames[] Encode(StaticFeatures[] utterances, Workers workers)
    {
        SparseFrames[] frames = Array.ConvertAll(
            utterances, utterance => new SparseFrames(EntriesPerFrame, new uint[utterance.FrameCount * EntriesPerFrame]));
        if (model is null)
        {
            workers.ForEach(
                utterances.Length, index => frames[index].Encode(0, frontEnd.Projection.Apply(utterances[index].Frames)));
        }
        else
        {
            void EncodeBlock(int index, int firstFrame, Matrix block) => frames[index].Encode(firstFrame, block);
            CorpusPosteriors.Compute(model, utterances, byState: true, allowsFmllr, workers, EncodeBlock);
        }

        return frames;
    }
}
