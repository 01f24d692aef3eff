using System.Numerics.Tensors;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Discovery;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Benchmarks;

/// <summary>Simpler ways to cut and label speech, on the frames that a discovered model sees.</summary>
internal static class UnitBaselines
{
    private const int Rounds = 30, Stride = 5;

    /// <summary>A boundary wherever the model's pre-segmentation gives higher log-odds than these.</summary>
    public static Annotation[] Peaks(SpeechModel model, Corpus corpus, float logOdds) => Label(Read(model, corpus), statics =>
    {
        BoundaryPrior prior = model.Contents.Parts.OfType<UnitPart>().Single().Boundaries;
        float[] odds = prior.LogOdds(statics, model.Acoustics.FrontEnd.Normalizer);
        int segment = 0;
        return [.. odds.SkipLast(1).Select(each => segment += each > logOdds ? 1 : 0)];
    });

    /// <summary>Each frame's nearest of as many centres as the model has units and silence, by Lloyd's algorithm.</summary>
    public static Annotation[] KMeans(SpeechModel model, Corpus corpus)
    {
        StaticFeatures[] speech = Read(model, corpus);
        float[][] Vectors(Matrix statics) =>
            [.. model.Acoustics.FrontEnd.Projection.Apply(statics).Values.ToArray().Chunk(model.Acoustics.Scorer.Dimension)];
        float[][] points = [.. speech.SelectMany(each => Vectors(each.Frames).Where((_, frame) => frame % Stride == 0))];
        float[][] centres = new Random(0).GetItems(points, model.Phones.Count + 1);
        int Nearest(float[] point) =>
            Enumerable.Range(0, centres.Length).MinBy(i => TensorPrimitives.Distance<float>(point, centres[i]));
        for (int round = 0; round < Rounds; round++)
        {
            ILookup<int, float[]> members =
                points.AsParallel().AsOrdered().Select(point => (Centre: Nearest(point), Point: point))
                .AsSequential().ToLookup(each => each.Centre, each => each.Point);
            centres =
                [.. centres.Select((old, i) =>
                    old.Select((value, at) => members[i].Select(point => point[at]).DefaultIfEmpty(value).Average()).ToArray())];
        }

        return Label(speech, statics => [.. Vectors(statics).Select(Nearest)]);
    }

    private static StaticFeatures[] Read(SpeechModel model, Corpus corpus) =>
        CorpusFeatures.Extract(corpus.Utterances, model.Acoustics.FrontEnd, new Workers(0), []);

    private static Annotation[] Label(StaticFeatures[] speech, Func<Matrix, int[]> labelsOf) =>
    [
        .. speech.Select(each => Utterances.Annotate(each, new Tier(
            Tier.Phones,
            [.. labelsOf(each.Frames).Select((label, at) => new Interval(each.TimeOf(at), each.TimeOf(at + 1), $"{label}"))]))),
    ];
}
