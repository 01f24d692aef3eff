using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;

namespace Sonant.Features;

/// <summary>Gives a job the audio of each of many utterances. A recording is decoded once for all of its segments.</summary>
internal static class CorpusAudio
{
    /// <summary>
    /// An utterance that cannot be read, or whose job throws <see cref="InputException"/>, is added to
    /// <paramref name="problems"/>. The meter advances by 1 for each.
    /// </summary>
    public static void ForEach<TBuffers>(
        IReadOnlyList<Utterance> utterances,
        int sampleRate,
        Workers workers,
        Pool<TBuffers> buffers,
        ICollection<Problem> problems,
        Action<int, Waveform, TBuffers> job)
    {
        var failures = new Problem?[utterances.Count];
        int[][] byRecording =
            [.. Enumerable.Range(0, utterances.Count).GroupBy(i => utterances[i].Recording).Select(each => each.ToArray())];
        workers.ForEach(byRecording.Length, buffers, (recording, own) =>
        {
            int[] members = byRecording[recording];
            Attempt(members[0], () =>
            {
                Waveform audio = utterances[members[0]].Recording.Read(sampleRate);
                Array.ForEach(members, i => Attempt(i, () => job(i, utterances[i].Cut(audio), own)));
            });
            workers.Meter.Advance(members.Length);
        });

        foreach (Problem problem in failures.OfType<Problem>())
        {
            problems.Add(problem);
        }

        void Attempt(int index, Action action)
        {
            try
            {
                action();
            }
            catch (InputException error)
            {
                failures[index] = error.Problem;
            }
        }
    }
}
