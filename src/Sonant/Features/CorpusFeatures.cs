using Sonant.Audio;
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
        var failures = new Problem?[utterances.Count];
        int[][] byRecording =
            [.. Enumerable.Range(0, utterances.Count).GroupBy(i => utterances[i].Recording).Select(each => each.ToArray())];
        workers.Meter.Begin("Reading audio", utterances.Count);
        workers.ForEach(byRecording.Length, () => new MelAnalyzer(settings), (recording, analyzer) =>
        {
            int[] members = byRecording[recording];
            if (Attempt(() =>
                utterances[members[0]].Recording.Read(settings.SampleRate), ref failures[members[0]]) is Waveform audio)
            {
                foreach (int i in members)
                {
                    features[i] = Attempt(
                        () => new StaticFeatures(utterances[i], utterances[i].Cut(audio), analyzer), ref failures[i]);
                }
            }

            workers.Meter.Advance(members.Length);
        });

        foreach (Problem problem in failures.OfType<Problem>())
        {
            problems.Add(problem);
        }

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

    private static T? Attempt<T>(Func<T> read, ref Problem? failure)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            failure = error.Problem;
            return null;
        }
    }
}
