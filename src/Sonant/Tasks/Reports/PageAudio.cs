using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>The sound of a page: those of its sections' clips that fit in it and could be read.</summary>
internal sealed class PageAudio
{
    public const int SampleRate = 16000;

    /// <summary>As 16-bit samples in base 64, this is 38 MB.</summary>
    public const double MaxSeconds = 900;

    // Quiet field recordings are made audible, but a clip of silence is not turned into loud noise.
    private const float TargetPeak = 0.9f, MaxGain = 30;

    private readonly Dictionary<AudioClip, int> soundIndexByClip = [];
    private readonly List<Waveform> sounds = [];

    /// <summary>Decodes each recording once. An utterance that fails goes to <paramref name="problems"/>.</summary>
    public PageAudio(IEnumerable<IReportSection> sections, Workers workers, ICollection<Problem> problems)
    {
        AudioClip[][] groups =
            [.. SelectClipsWithinBudget(sections).OrderBy(clip => clip.Start).GroupBy(clip => clip.Utterance, (_, all) => all.ToArray())];
        var cut = new Waveform[]?[groups.Length];
        workers.Progress.BeginStage("Cutting excerpts", groups.Length);
        CorpusAudio.ForEachReader(
            Array.ConvertAll(groups, clips => clips[0].Utterance), SampleRate, workers, new BufferPool<int>(() => 0), problems,
            (group, tape, _) => cut[group] = Array.ConvertAll(groups[group], clip => ReadClip(clip, tape)));
        foreach ((AudioClip clip, Waveform sound) in groups.Zip(cut).SelectMany(group => group.First.Zip(group.Second ?? [])))
        {
            soundIndexByClip.Add(clip, sounds.Count);
            sounds.Add(sound);
        }
    }

    public IReadOnlyList<Waveform> Sounds => sounds;

    public static Problem TimeMismatchProblem(Utterance utterance, FormattableString cause) => new(
        utterance.Source, FormattableString.Invariant(cause), "check that the times are in seconds and belong to this recording");

    public bool Contains(AudioClip clip) => soundIndexByClip.ContainsKey(clip);

    public JsonObject ClipToJson(AudioClip clip) => new()
    {
        ["sound"] = soundIndexByClip[clip],
        ["start"] = FirstSampleOf(clip) / SampleRate,
        ["end"] = (FirstSampleOf(clip) + sounds[soundIndexByClip[clip]].Samples.Length) / SampleRate,
    };

    // Sections have equal shares, and what a modest one does not use goes to the others.
    private static IEnumerable<AudioClip> SelectClipsWithinBudget(IEnumerable<IReportSection> sections)
    {
        AudioClip[][] wanted = [.. sections.Select(each => each.Clips.ToArray()).OrderBy(clips => clips.Sum(Seconds))];
        double used = 0;
        foreach ((int served, AudioClip[] clips) in wanted.Index())
        {
            double limit = used + ((MaxSeconds - used) / (wanted.Length - served));
            foreach (AudioClip clip in clips.TakeWhile(clip => used + Seconds(clip) <= limit))
            {
                used += Seconds(clip);
                yield return clip;
            }
        }

        static double Seconds(AudioClip clip) => clip.End - clip.Start;
    }

    private static double FirstSampleOf(AudioClip clip) => Math.Round(clip.Start * SampleRate);

    private static Waveform ReadClip(AudioClip clip, SlidingAudioReader reader)
    {
        int first = int.CreateSaturating(FirstSampleOf(clip)), last = int.CreateSaturating(Math.Round(clip.End * SampleRate));
        float[] samples = reader.Read(first, last).ToArray();
        double? duration = (double?)reader.Length / SampleRate;
        if (samples.Length == 0 || clip.LastLabelEnd > duration + Utterance.MaxOvershootSeconds)
        {
            throw new InputException(
                TimeMismatchProblem(clip.Utterance, $"it lasts {reader.Finish():0.##} s, but has a label at {clip.LastLabelEnd:0.##} s"));
        }

        float gain = Math.Min(MaxGain, TargetPeak / Math.Abs(TensorPrimitives.MaxMagnitude<float>(samples)));
        TensorPrimitives.Multiply(samples, gain, samples);
        return new Waveform(samples, SampleRate);
    }
}
