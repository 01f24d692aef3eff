using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>
/// The audio that is embedded in a report: the samples of those of its sections' clips that fit within
/// <see cref="MaxSeconds"/> and could be read.
/// </summary>
internal sealed class PageAudio
{
    public const int SampleRate = 16000;

    /// <summary>The limit on a page's audio. As 16-bit samples in base 64, it comes to 38 MB.</summary>
    public const double MaxSeconds = 900;

    // Each clip is scaled to TargetPeak, so that quiet field recordings are audible. The limit on the gain keeps a clip of
    // silence from becoming loud noise.
    private const float TargetPeak = 0.9f;
    private const float MaxGain = 30;

    private readonly Dictionary<AudioClip, int> soundIndexByClip = [];
    private readonly List<Waveform> sounds = [];

    /// <summary>
    /// Reads the clips, decoding each recording once. An utterance that cannot be read loses all its clips and is added to
    /// <paramref name="problems"/>.
    /// </summary>
    public PageAudio(IEnumerable<IReportSection> sections, Workers workers, ICollection<Problem> problems)
    {
        // A reader only moves forward, so each utterance's clips are put in order of time.
        AudioClip[][] clipsByUtterance =
        [
            .. SelectClipsWithinBudget(sections)
                .OrderBy(clip => clip.Start)
                .GroupBy(clip => clip.Utterance, (_, clips) => clips.ToArray()),
        ];
        Waveform[]?[] soundsByUtterance = ReadClips(clipsByUtterance, workers, problems);
        foreach ((AudioClip[] clips, Waveform[]? utteranceSounds) in clipsByUtterance.Zip(soundsByUtterance))
        {
            if (utteranceSounds is null)
            {
                continue;
            }

            foreach ((AudioClip clip, Waveform sound) in clips.Zip(utteranceSounds))
            {
                soundIndexByClip.Add(clip, sounds.Count);
                sounds.Add(sound);
            }
        }
    }

    /// <summary>The samples of each clip. The page's JSON refers to a sound by its index in this list.</summary>
    public IReadOnlyList<Waveform> Sounds => sounds;

    /// <summary>Creates the problem that is reported when an utterance's labels do not fit its audio.</summary>
    public static Problem TimeMismatchProblem(Utterance utterance, FormattableString cause) => new(
        utterance.Source, FormattableString.Invariant(cause), "check that the times are in seconds and belong to this recording");

    public bool Contains(AudioClip clip) => soundIndexByClip.ContainsKey(clip);

    /// <summary>Gives the index of the clip's sound, and the times in seconds of the samples that were actually read.</summary>
    public JsonObject ClipToJson(AudioClip clip)
    {
        int soundIndex = soundIndexByClip[clip];
        double firstSample = SampleAt(clip.Start);
        return new JsonObject
        {
            ["sound"] = soundIndex,
            ["start"] = firstSample / SampleRate,
            ["end"] = (firstSample + sounds[soundIndex].Samples.Length) / SampleRate,
        };
    }

    // Each section gets an equal share of the time that remains. The sections that ask for least are served first, so that what
    // they leave unused goes to the others.
    private static IEnumerable<AudioClip> SelectClipsWithinBudget(IEnumerable<IReportSection> sections)
    {
        AudioClip[][] clipsBySection =
            [.. sections.Select(section => section.Clips.ToArray()).OrderBy(clips => clips.Sum(clip => clip.Duration))];
        double usedSeconds = 0;
        for (int section = 0; section < clipsBySection.Length; section++)
        {
            int sectionsLeft = clipsBySection.Length - section;
            double limit = usedSeconds + ((MaxSeconds - usedSeconds) / sectionsLeft);
            foreach (AudioClip clip in clipsBySection[section])
            {
                bool fits = usedSeconds + clip.Duration <= limit;
                if (!fits)
                {
                    break;
                }

                usedSeconds += clip.Duration;
                yield return clip;
            }
        }
    }

    // The result has null for an utterance that could not be read.
    private static Waveform[]?[] ReadClips(AudioClip[][] clipsByUtterance, Workers workers, ICollection<Problem> problems)
    {
        Utterance[] utterances = [.. clipsByUtterance.Select(clips => clips[0].Utterance)];
        var soundsByUtterance = new Waveform[]?[utterances.Length];
        var unusedWorkspaces = new BufferPool<int>(() => 0);
        workers.Progress.BeginStage("Cutting excerpts", utterances.Length);
        CorpusAudio.ForEachReader(utterances, SampleRate, workers, unusedWorkspaces, problems, (index, reader, _) =>
        {
            soundsByUtterance[index] = [.. clipsByUtterance[index].Select(clip => ReadClip(clip, reader))];
        });
        return soundsByUtterance;
    }

    private static Waveform ReadClip(AudioClip clip, SlidingAudioReader reader)
    {
        int firstSample = int.CreateSaturating(SampleAt(clip.Start));
        int endSample = int.CreateSaturating(SampleAt(clip.End));
        float[] samples = reader.Read(firstSample, endSample).ToArray();

        // The duration is null until the reader has reached the end of the audio.
        double? duration = (double?)reader.Length / SampleRate;
        if (samples.Length == 0 || clip.LastLabelEnd > duration + Utterance.MaxOvershootSeconds)
        {
            throw new InputException(TimeMismatchProblem(
                clip.Utterance, $"it lasts {reader.Finish():0.##} s, but has a label at {clip.LastLabelEnd:0.##} s"));
        }

        float peak = Math.Abs(TensorPrimitives.MaxMagnitude<float>(samples));
        float gain = Math.Min(MaxGain, TargetPeak / peak);
        TensorPrimitives.Multiply(samples, gain, samples);
        return new Waveform(samples, SampleRate);
    }

    private static double SampleAt(double seconds) => Math.Round(seconds * SampleRate);
}
