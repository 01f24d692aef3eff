using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;

namespace Sonant.Features;

/// <summary>
/// Runs a job on the audio of each of many utterances, in parallel over their recordings. A recording is decoded once for all of
/// its segments, and only one of those segments is in memory at a time.
/// </summary>
internal static class CorpusAudio
{
    /// <summary>
    /// Works like <see cref="ForEachReader"/>, for a job that needs all of an utterance's samples at once. The waveform is valid
    /// only until the job returns.
    /// </summary>
    public static void ForEachWaveform<TBuffers>(
        IReadOnlyList<Utterance> utterances,
        int sampleRate,
        Workers workers,
        BufferPool<TBuffers> buffers,
        ICollection<Problem> problems,
        Action<int, Waveform, TBuffers> job) =>
        ForEachReader(utterances, sampleRate, workers, buffers, problems, (index, reader, threadBuffers) =>
            job(index, new Waveform(reader.Read(0, int.MaxValue), sampleRate), threadBuffers));

    /// <summary>
    /// Calls the job with each utterance's index, a reader of its audio, and the thread's buffers. An utterance that cannot be
    /// read, or whose job throws <see cref="InputException"/>, is added to <paramref name="problems"/>. Progress advances by 1
    /// for each utterance.
    /// </summary>
    /// <returns>The duration in seconds of the whole recording that each utterance is in.</returns>
    public static double[] ForEachReader<TBuffers>(
        IReadOnlyList<Utterance> utterances,
        int sampleRate,
        Workers workers,
        BufferPool<TBuffers> buffers,
        ICollection<Problem> problems,
        Action<int, SlidingAudioReader, TBuffers> job)
    {
        var failures = new Problem?[utterances.Count];
        var recordingDurations = new double[utterances.Count];
        int[][] recordings = GroupByRecording(utterances);
        workers.ForEach(recordings.Length, buffers, (recording, threadBuffers) =>
        {
            int[] members = recordings[recording];
            try
            {
                ProcessRecording(members, threadBuffers);
            }
            catch (InputException error)
            {
                // A failure of the whole recording is reported once, in the place of its first utterance.
                failures[members[0]] ??= error.Problem;
            }

            workers.Progress.Advance(members.Length);
        });

        foreach (Problem problem in failures.OfType<Problem>().Distinct())
        {
            problems.Add(problem);
        }

        return recordingDurations;

        void ProcessRecording(int[] members, TBuffers threadBuffers)
        {
            using SlidingAudioReader recordingReader = utterances[members[0]].Recording.Open(sampleRate);
            foreach (int index in members)
            {
                try
                {
                    workers.ThrowIfCancelled();
                    bool needsOwnReader = members.Length > 1 || utterances[index].IsSegment;
                    using SlidingAudioReader? segmentReader =
                        needsOwnReader ? new SlidingAudioReader(utterances[index].ExtractSegment(recordingReader)) : null;
                    job(index, segmentReader ?? recordingReader, threadBuffers);
                }
                catch (InputException error)
                {
                    failures[index] = error.Problem;
                }
            }

            double duration = recordingReader.Finish();
            foreach (int index in members)
            {
                recordingDurations[index] = duration;
            }
        }
    }

    // Returns the utterance indices of each recording, sorted by start time because a reader only moves forwards.
    private static int[][] GroupByRecording(IReadOnlyList<Utterance> utterances) =>
    [
        .. Enumerable.Range(0, utterances.Count)
            .GroupBy(index => utterances[index].Recording)
            .Select(members => members.OrderBy(index => utterances[index].Start).ToArray()),
    ];
}
