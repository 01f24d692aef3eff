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
        double[] lengths = CorpusAudio.Play(
            utterances,
            settings.SampleRate,
            workers,
            new Pool<MelAnalyzer>(() => new MelAnalyzer(settings)),
            problems,
            (i, tape, analyzer) => features[i] = new StaticFeatures(utterances[i], tape, analyzer));
        foreach ((StaticFeatures? each, double length) in features.Zip(lengths))
        {
            each?.RecordingDuration = length;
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

    /// <summary>
    /// Indices of each speaker's utterances: all together, or in runs that last <paramref name="seconds"/>. A short last run
    /// joins the one before.
    /// </summary>
    public static int[][] Runs(IReadOnlyList<StaticFeatures> utterances, double seconds = double.PositiveInfinity)
    {
        List<int[]> runs = [];
        foreach (var speaker in Enumerable.Range(0, utterances.Count).GroupBy(i => utterances[i].Utterance.Speaker))
        {
            (List<int> run, double length, double remaining) = ([], 0, speaker.Sum(i => utterances[i].Duration));
            foreach (int index in speaker)
            {
                run.Add(index);
                (length, remaining) = (length + utterances[index].Duration, remaining - utterances[index].Duration);
                if (length >= seconds && remaining >= seconds / 2)
                {
                    runs.Add([.. run]);
                    (run, length) = ([], 0);
                }
            }

            runs.Add([.. run]);
        }

        return [.. runs];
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
