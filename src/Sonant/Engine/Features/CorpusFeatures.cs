using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>Reads the audio of many utterances into static features, and normalises them by speaker.</summary>
internal static class CorpusFeatures
{
    /// <summary>The readable utterances, in order. The others are added to <paramref name="problems"/>.</summary>
    public static StaticFeatures[] Extract(
        IReadOnlyList<Utterance> utterances,
        FrontEndSettings settings,
        Workers workers,
        ICollection<Problem> problems,
        FeatureCache? cache = null)
    {
        var features = new StaticFeatures?[utterances.Count];
        UInt128?[] keys =
            cache is { IsPersistent: true } ? LoadCached(utterances, settings, workers, cache, features) : new UInt128?[features.Length];
        int[] wanted = [.. Enumerable.Range(0, features.Length).Where(i => features[i] is null)];
        workers.Progress.BeginStage("Reading audio", wanted.Length);
        double[] lengths = CorpusAudio.ForEachReader(
            [.. wanted.Select(i => utterances[i])],
            settings.SampleRate,
            workers,
            new BufferPool<MelAnalyzer>(() => new MelAnalyzer(settings)),
            problems,
            (job, tape, analyzer) =>
            {
                var made = new StaticFeatures(utterances[wanted[job]], tape, analyzer);
                features[wanted[job]] = cache?.Store(made, keys[wanted[job]]) ?? made;
            });
        foreach ((int i, double length) in wanted.Zip(lengths))
        {
            features[i]?.RecordingDuration = length;
        }

        return [.. features.OfType<StaticFeatures>()];
    }

    /// <summary>Reads and normalises as a model's front end requires.</summary>
    public static StaticFeatures[] Extract(
        IReadOnlyList<Utterance> utterances, FrontEnd frontEnd, Workers workers, ICollection<Problem> problems)
    {
        StaticFeatures[] features = Extract(utterances, frontEnd.Settings, workers, problems);
        NormalizeBySpeaker(features, frontEnd.Normalizer);
        return features;
    }

    public static SpeakerNormalizer EstimateNormalizer(IEnumerable<StaticFeatures> features) =>
        SpeakerNormalizer.Estimate([.. GroupBySpeaker(features).Select(speaker => PoolLoudMoments(speaker, speaker[0].Dimension))]);

    public static void NormalizeBySpeaker(IEnumerable<StaticFeatures> features, SpeakerNormalizer normalizer)
    {
        foreach (StaticFeatures[] speaker in GroupBySpeaker(features))
        {
            CmvnTransform scaling = normalizer.TransformFor(PoolLoudMoments(speaker, normalizer.Means.Length));
            Array.ForEach(speaker, utterance => utterance.Normalize(scaling));
        }
    }

    /// <summary>
    /// Indices of each speaker's utterances: all together, or in runs that last <paramref name="chunkSeconds"/>. A short last run
    /// joins the one before.
    /// </summary>
    public static int[][] SpeakerChunks(IReadOnlyList<StaticFeatures> utterances, double chunkSeconds = double.PositiveInfinity)
    {
        List<int[]> runs = [];
        foreach (var speaker in Enumerable.Range(0, utterances.Count).GroupBy(i => utterances[i].Utterance.Speaker))
        {
            (List<int> run, double length, double remaining) = ([], 0, speaker.Sum(i => utterances[i].Duration));
            foreach (int index in speaker)
            {
                run.Add(index);
                (length, remaining) = (length + utterances[index].Duration, remaining - utterances[index].Duration);
                if (length >= chunkSeconds && remaining >= chunkSeconds / 2)
                {
                    runs.Add([.. run]);
                    (run, length) = ([], 0);
                }
            }

            runs.Add([.. run]);
        }

        return [.. runs];
    }

    // Fills in the features that the cache has, and returns the keys. Audio that cannot be read has none.
    private static UInt128?[] LoadCached(
        IReadOnlyList<Utterance> utterances, FrontEndSettings settings, Workers workers, FeatureCache cache,
        StaticFeatures?[] features)
    {
        var keys = new UInt128?[utterances.Count];
        IGrouping<Recording, int>[] recordings = [.. Enumerable.Range(0, keys.Length).GroupBy(i => utterances[i].Recording)];
        workers.Progress.BeginStage("Checking audio", recordings.Length);
        workers.ForEach(recordings.Length, job =>
        {
            UInt128 audio = recordings[job].Key.ComputeFingerprint();
            foreach (int i in recordings[job].Where(_ => audio != 0))
            {
                keys[i] = FeatureCache.KeyOf(utterances[i], audio, settings);
                features[i] = cache.Find(keys[i]!.Value, utterances[i]);
            }

            workers.Progress.Advance(1);
        });
        return keys;
    }

    private static IEnumerable<StaticFeatures[]> GroupBySpeaker(IEnumerable<StaticFeatures> features) =>
        features.GroupBy(each => each.Utterance.Speaker).Select(speaker => speaker.ToArray());

    /// <summary>The moments of all the utterances' loud frames, before normalisation.</summary>
    public static DiagonalMoments PoolLoudMoments(StaticFeatures[] speaker, int dimension)
    {
        var moments = new DiagonalMoments(dimension);
        Array.ForEach(speaker, utterance => moments.Merge(utterance.LoudMoments));
        return moments;
    }
}
