using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>Reads the audio of many utterances into static features, and normalises them by speaker.</summary>
internal static class CorpusFeatures
{
    /// <summary>The readable utterances, in order. The others are added to <paramref name="problems"/>.</summary>
    public static StaticFeatures[] Read(
        IReadOnlyList<Utterance> utterances, FrontEndSettings settings, Workers workers, ICollection<Problem> problems)
    {
        var features = new StaticFeatures?[utterances.Count];
        workers.Meter.Begin("Reading audio", utterances.Count);
        CorpusAudio.ForEach(
            utterances,
            settings.SampleRate,
            workers,
            new Pool<MelAnalyzer>(() => new MelAnalyzer(settings)),
            problems,
            (i, audio, analyzer) => features[i] = new StaticFeatures(utterances[i], audio, analyzer));
        return [.. features.OfType<StaticFeatures>()];
    }

    /// <summary>Reads and normalises as a model's front end requires.</summary>
    public static StaticFeatures[] Read(
        IReadOnlyList<Utterance> utterances, FrontEnd frontEnd, Workers workers, ICollection<Problem> problems)
    {
        StaticFeatures[] features = Read(utterances, frontEnd.Settings, workers, problems);
        Normalize(features, frontEnd.Normalizer);
        return features;
    }

    public static SpeakerNormalizer EstimateNormalizer(IEnumerable<StaticFeatures> features) =>
        SpeakerNormalizer.Estimate([.. BySpeaker(features).Select(speaker => Pooled(speaker, speaker[0].Frames.Columns))]);

    public static void Normalize(IEnumerable<StaticFeatures> features, SpeakerNormalizer normalizer)
    {
        foreach (StaticFeatures[] speaker in BySpeaker(features))
        {
            Moments moments = Pooled(speaker, normalizer.Means.Length);
            Array.ForEach(speaker, utterance => normalizer.Apply(moments, utterance.Frames.Values));
        }
    }

    private static IEnumerable<StaticFeatures[]> BySpeaker(IEnumerable<StaticFeatures> features) =>
        features.GroupBy(each => each.Utterance.Speaker).Select(speaker => speaker.ToArray());

    /// <summary>The moments of all the utterances' loud frames, before normalisation.</summary>
    public static Moments Pooled(StaticFeatures[] speaker, int dimension)
    {
        var moments = new Moments(dimension);
        Array.ForEach(speaker, utterance => moments.Merge(utterance.LoudMoments));
        return moments;
    }
}
