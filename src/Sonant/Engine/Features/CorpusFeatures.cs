using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// Operations on the static features of a whole corpus: extraction, cepstral mean and variance normalisation (CMVN) by speaker,
/// and grouping by speaker.
/// </summary>
internal static class CorpusFeatures
{
    /// <summary>
    /// Returns the features of the readable utterances, in order and not normalised. The other utterances are added to
    /// <paramref name="problems"/>. Features that a persistent cache already has are not computed again.
    /// </summary>
    public static StaticFeatures[] Extract(
        IReadOnlyList<Utterance> utterances,
        FrontEndSettings settings,
        Workers workers,
        ICollection<Problem> problems,
        FeatureCache? cache = null)
    {
        var features = new StaticFeatures?[utterances.Count];
        var cacheKeys = new UInt128?[utterances.Count];
        if (cache is { IsPersistent: true })
        {
            LoadCached(utterances, settings, workers, cache, features, cacheKeys);
        }

        int[] missing = [.. Enumerable.Range(0, features.Length).Where(index => features[index] is null)];
        workers.Progress.BeginStage("Reading audio", missing.Length);
        double[] recordingDurations = CorpusAudio.ForEachReader(
            [.. missing.Select(index => utterances[index])],
            settings.SampleRate,
            workers,
            new BufferPool<MelAnalyzer>(() => new MelAnalyzer(settings)),
            problems,
            (job, reader, analyzer) =>
            {
                int index = missing[job];
                var computed = new StaticFeatures(utterances[index], reader, analyzer);
                features[index] = cache?.Store(computed, cacheKeys[index]) ?? computed;
            });
        foreach ((int index, double duration) in missing.Zip(recordingDurations))
        {
            if (features[index] is { } computed)
            {
                computed.RecordingDuration = duration;
            }
        }

        return [.. features.OfType<StaticFeatures>()];
    }

    /// <summary>Extracts the features that a model's front end requires, and normalises them by speaker.</summary>
    public static StaticFeatures[] Extract(
        IReadOnlyList<Utterance> utterances, FrontEnd frontEnd, Workers workers, ICollection<Problem> problems)
    {
        StaticFeatures[] features = Extract(utterances, frontEnd.Settings, workers, problems);
        NormalizeBySpeaker(features, frontEnd.Normalizer);
        return features;
    }

    /// <summary>Estimates the CMVN prior, which is the average speaker of a training corpus.</summary>
    public static SpeakerNormalizer EstimateNormalizer(IEnumerable<StaticFeatures> features) =>
        SpeakerNormalizer.Estimate(
            [.. GroupBySpeaker(features).Select(speaker => PoolLoudMoments(speaker, speaker[0].Dimension))]);

    /// <summary>Applies CMVN to the features in place, with one transform for each speaker.</summary>
    public static void NormalizeBySpeaker(IEnumerable<StaticFeatures> features, SpeakerNormalizer normalizer)
    {
        foreach (StaticFeatures[] speaker in GroupBySpeaker(features))
        {
            CmvnTransform cmvn = normalizer.TransformFor(PoolLoudMoments(speaker, normalizer.Means.Length));
            foreach (StaticFeatures utterance in speaker)
            {
                utterance.Normalize(cmvn);
            }
        }
    }

    /// <summary>Sums the moments of the loud frames of a speaker's utterances, as they were before normalisation.</summary>
    public static DiagonalMoments PoolLoudMoments(StaticFeatures[] speaker, int dimension)
    {
        var moments = new DiagonalMoments(dimension);
        foreach (StaticFeatures utterance in speaker)
        {
            moments.Merge(utterance.LoudMoments);
        }

        return moments;
    }

    /// <summary>
    /// Groups utterance indices by speaker, and divides each speaker's into consecutive chunks of about
    /// <paramref name="chunkSeconds"/>. A remainder of less than half that length joins the chunk before it.
    /// </summary>
    public static int[][] SpeakerChunks(IReadOnlyList<StaticFeatures> utterances, double chunkSeconds = double.PositiveInfinity)
    {
        List<int[]> chunks = [];
        foreach (var speaker in Enumerable.Range(0, utterances.Count).GroupBy(index => utterances[index].Utterance.Speaker))
        {
            List<int> chunk = [];
            double secondsInChunk = 0;
            double secondsRemaining = speaker.Sum(index => utterances[index].Duration);
            foreach (int index in speaker)
            {
                chunk.Add(index);
                secondsInChunk += utterances[index].Duration;
                secondsRemaining -= utterances[index].Duration;
                if (secondsInChunk >= chunkSeconds && secondsRemaining >= chunkSeconds / 2)
                {
                    chunks.Add([.. chunk]);
                    chunk.Clear();
                    secondsInChunk = 0;
                }
            }

            chunks.Add([.. chunk]);
        }

        return [.. chunks];
    }

    // Fills in each utterance's cache key, and its features if the cache has them.
    private static void LoadCached(
        IReadOnlyList<Utterance> utterances,
        FrontEndSettings settings,
        Workers workers,
        FeatureCache cache,
        StaticFeatures?[] features,
        UInt128?[] cacheKeys)
    {
        IGrouping<Recording, int>[] recordings =
            [.. Enumerable.Range(0, utterances.Count).GroupBy(index => utterances[index].Recording)];
        workers.Progress.BeginStage("Checking audio", recordings.Length);
        workers.ForEach(recordings.Length, recording =>
        {
            // A recording that cannot be read has the fingerprint 0, and its utterances get no key.
            UInt128 audioHash = recordings[recording].Key.ComputeFingerprint();
            if (audioHash != 0)
            {
                foreach (int index in recordings[recording])
                {
                    UInt128 key = FeatureCache.KeyOf(utterances[index], audioHash, settings);
                    cacheKeys[index] = key;
                    features[index] = cache.Find(key, utterances[index]);
                }
            }

            workers.Progress.Advance(1);
        });
    }

    private static IEnumerable<StaticFeatures[]> GroupBySpeaker(IEnumerable<StaticFeatures> features) =>
        features.GroupBy(utterance => utterance.Utterance.Speaker).Select(speaker => speaker.ToArray());
}
