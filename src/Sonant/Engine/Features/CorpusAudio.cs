using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;

namespace Sonant.Features;

/// <summary>
/// Gives a job the audio of each of many utterances. A recording is decoded once for all of its segments, and only one of them is
/// held at a time.
/// </summary>
internal static class CorpusAudio
{
    /// <summary>As <see cref="ForEachReader"/>, for a job that needs the whole utterance. The samples last until it returns.</summary>
    public static void ForEachWaveform<TBuffers>(
        IReadOnlyList<Utterance> utterances,
        int sampleRate,
        Workers workers,
        BufferPool<TBuffers> buffers,
        ICollection<Problem> problems,
        Action<int, Waveform, TBuffers> job) =>
        ForEachReader(utterances, sampleRate, workers, buffers, problems, (i, tape, own) =>
            job(i, new Waveform(tape.Read(0, int.MaxValue), sampleRate), own));

    /// <summary>
    /// An utterance that cannot be read, or whose job throws <see cref="InputException"/>, is added to
    /// <paramref name="problems"/>. The meter advances by 1 for each. Returns the length of each one's recording, in seconds.
    /// </summary>
    public static double[] ForEachReader<TBuffers>(
        IReadOnlyList<Utterance> utterances,
        int sampleRate,
        Workers workers,
        BufferPool<TBuffers> buffers,
        ICollection<Problem> problems,
        Action<int, SlidingAudioReader, TBuffers> job)
    {
        (var failures, var lengths) = (new Problem?[utterances.Count], new double[utterances.Count]);
        int[][] byRecording =
        [
            .. Enumerable.Range(0, utterances.Count).GroupBy(i => utterances[i].Recording)
                .Select(each => each.OrderBy(i => utterances[i].Start).ToArray()),
        ];
        workers.ForEach(byRecording.Length, buffers, (recording, own) =>
        {
            int[] members = byRecording[recording];
            Attempt(members[0], () =>
            {
                using SlidingAudioReader tape = utterances[members[0]].Recording.Open(sampleRate);
                Array.ForEach(members, i => Attempt(i, () =>
                {
                    workers.ThrowIfCancelled();
                    using SlidingAudioReader? part = members.Length > 1 || utterances[i].IsSegment ? new(utterances[i].ExtractSegment(tape)) : null;
                    job(i, part ?? tape, own);
                }));
                double length = tape.Finish();
                Array.ForEach(members, i => lengths[i] = length);
            });
            workers.Progress.Advance(members.Length);
        });
        foreach (Problem problem in failures.OfType<Problem>().Distinct())
        {
            problems.Add(problem);
        }

        return lengths;

        void Attempt(int index, Action action)
        {
            try
            {
                action();
            }
            catch (InputException error)
            {
                failures[index] ??= error.Problem;
            }
        }
    }
}
