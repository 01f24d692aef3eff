using System.IO.Hashing;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Models;
using Sonant.Retrieval;

namespace Sonant;

/// <summary>Turns speech into the frames that a search compares: a model's posteriors, or without one, cepstra.</summary>
internal sealed class SearchFrameEncoder
{
    private const int KeptPosteriors = 16;

    // The mean of a lone word is mostly the word's, so in an example the average speaker counts for more frames than usual.
    private const double ExampleMeanFrames = 150;

    private readonly SpeechModel? model;
    private readonly FrontEnd frontEnd;

    public SearchFrameEncoder(SpeechModel? model)
    {
        // Cepstra borrow the bundled model's average speaker, which a short example needs.
        (this.model, frontEnd) = (model, (model ?? SpeechModel.English).Acoustics.FrontEnd);
        frontEnd =
            model is null ? frontEnd with { Projection = FeatureProjection.Deltas(frontEnd.Settings.Dimension, 2) } : frontEnd;
        Columns = model is null ? frontEnd.Projection.OutputDimension : Posteriorgram.ColumnNamesOf(model.Acoustics.Hmms, true).Length;
        Width = model is null ? Columns : Math.Min(Columns, KeptPosteriors);
    }

    public int Columns { get; }

    public int Width { get; }

    public bool GivesPosteriors => model is not null;

    /// <summary>Differs between coders that give other frames.</summary>
    public UInt128 Fingerprint()
    {
        using var bytes = new MemoryStream();
        ModelFile.Write(
            bytes, (model ?? SpeechModel.English).Contents.Without(PartRole.Calibration) with { Lexicon = null, Spelling = null });
        return XxHash128.HashToUInt128(bytes.ToArray(), GivesPosteriors ? 1 : 0);
    }

    public StaticFeatures[] Read(IReadOnlyList<Utterance> utterances, Workers workers, ICollection<Problem> problems) =>
        CorpusFeatures.Extract(utterances, frontEnd, workers, problems);

    public StaticFeatures[] ReadExample(Utterance example, Workers workers, ICollection<Problem> problems)
    {
        SpeakerNormalizer usual = frontEnd.Normalizer;
        SpeakerNormalizer steadier = usual with { MeanPriorFrames = Math.Max(usual.MeanPriorFrames, ExampleMeanFrames) };
        return CorpusFeatures.Extract([example], frontEnd with { Normalizer = steadier }, workers, problems);
    }

    public SparseFrames[] Encode(StaticFeatures[] utterances, Workers workers)
    {
        SparseFrames[] codes = [.. utterances.Select(each => new SparseFrames(Width, new uint[each.FrameCount * Width]))];
        if (model is null)
        {
            workers.ForEach(utterances.Length, i => codes[i].Encode(0, frontEnd.Projection.Apply(utterances[i].Frames)));
        }
        else
        {
            CorpusPosteriors.Compute(
                model, utterances, byState: true, workers, (i, first, block) => codes[i].Encode(first, block));
        }

        return codes;
    }
}
