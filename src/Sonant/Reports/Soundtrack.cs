using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>The sound of a page: those of its sections' clips that fit in it and could be read.</summary>
internal sealed class Soundtrack
{
    public const int SampleRate = 16000;

    /// <summary>As 16-bit samples in base 64, this is 38 MB.</summary>
    public const double MostSeconds = 900;

    // Quiet field recordings are made audible, but a clip of silence is not turned into loud noise.
    private const float Peak = 0.9f, MostGain = 30;

    private readonly Dictionary<Clip, int> numbers = [];
    private readonly List<Waveform> sounds = [];

    /// <summary>Decodes each recording once. An utterance that fails goes to <paramref name="problems"/>.</summary>
    public Soundtrack(IEnumerable<ISection> sections, Workers workers, ICollection<Problem> problems)
    {
        Clip[][] groups =
            [.. Fitting(sections).OrderBy(clip => clip.Start).GroupBy(clip => clip.Utterance, (_, all) => all.ToArray())];
        var cut = new Waveform[]?[groups.Length];
        workers.Meter.Begin("Cutting excerpts", groups.Length);
        CorpusAudio.Play(
            Array.ConvertAll(groups, clips => clips[0].Utterance), SampleRate, workers, new Pool<int>(() => 0), problems,
            (group, tape, _) => cut[group] = Array.ConvertAll(groups[group], clip => Cut(clip, tape)));
        foreach ((Clip clip, Waveform sound) in groups.Zip(cut).SelectMany(group => group.First.Zip(group.Second ?? [])))
        {
            numbers.Add(clip, sounds.Count);
            sounds.Add(sound);
        }
    }

    public IReadOnlyList<Waveform> Sounds => sounds;

    public static Problem Mismatch(Utterance utterance, FormattableString cause) => new(
        utterance.Source, FormattableString.Invariant(cause), "check that the times are in seconds and belong to this recording");

    public bool Has(Clip clip) => numbers.ContainsKey(clip);

    public JsonObject Describe(Clip clip) => new()
    {
        ["sound"] = numbers[clip],
        ["start"] = FirstSample(clip) / SampleRate,
        ["end"] = (FirstSample(clip) + sounds[numbers[clip]].Samples.Length) / SampleRate,
    };

    // Sections have equal shares, and what a modest one does not use goes to the others.
    private static IEnumerable<Clip> Fitting(IEnumerable<ISection> sections)
    {
        Clip[][] wanted = [.. sections.Select(each => each.Clips.ToArray()).OrderBy(clips => clips.Sum(Seconds))];
        double used = 0;
        foreach ((int served, Clip[] clips) in wanted.Index())
        {
            double limit = used + ((MostSeconds - used) / (wanted.Length - served));
            foreach (Clip clip in clips.TakeWhile(clip => used + Seconds(clip) <= limit))
            {
                used += Seconds(clip);
                yield return clip;
            }
        }

        static double Seconds(Clip clip) => clip.End - clip.Start;
    }

    private static double FirstSample(Clip clip) => Math.Round(clip.Start * SampleRate);

    private static Waveform Cut(Clip clip, AudioTape tape)
    {
        int first = int.CreateSaturating(FirstSample(clip)), last = int.CreateSaturating(Math.Round(clip.End * SampleRate));
        float[] samples = tape.Read(first, last).ToArray();
        double? duration = (double?)tape.Length / SampleRate;
        if (samples.Length == 0 || clip.LabelledUntil > duration + Utterance.MaxOvershoot)
        {
            throw new InputException(
                Mismatch(clip.Utterance, $"it lasts {tape.Finish():0.##} s, but has a label at {clip.LabelledUntil:0.##} s"));
        }

        float gain = Math.Min(MostGain, Peak / Math.Abs(TensorPrimitives.MaxMagnitude<float>(samples)));
        TensorPrimitives.Multiply(samples, gain, samples);
        return new Waveform(samples, SampleRate);
    }
}
