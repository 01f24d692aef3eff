using System.Numerics.Tensors;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Recognition;

/// <summary>Cuts a long recording, at its pauses, into segments of speech that are short enough to search.</summary>
internal static class SpeechSegmenter
{
    /// <summary>An utterance of more frames than this (40 s) counts as a long recording.</summary>
    public const int MaxUndividedFrames = 4000;

    // A segment over the maximum is cut no sooner than the minimum, and leaves at least half the minimum after the cut.
    private const int MinSegmentFrames = 800, MaxSegmentFrames = 2500;

    // A frame's silence score sums the evidence of this many frames on each side.
    private const int SmoothingFrames = 15;

    // A silence of at least this many frames is dropped, except for a margin at each end.
    private const int LongSilenceFrames = 150, MarginFrames = 30;

    // One frame's log-likelihood ratio of silence to speech is clipped to this magnitude.
    private const float MaxFrameRatio = 4;

    /// <summary>
    /// Returns frame ranges in order and without overlap. Unless <paramref name="dropsSilence"/> is set, they cover every frame.
    /// </summary>
    public static List<(int Start, int End)> FindSegments(StaticFeatures recording, AcousticModel model, bool dropsSilence)
    {
        float[] silenceScores = SilenceScores(recording, model);
        int frameCount = silenceScores.Length;
        List<(int Start, int End)> segments = [];
        int speechStart = 0;
        if (dropsSilence)
        {
            foreach ((int start, int end) in LongSilences(recording, silenceScores))
            {
                AddSpeech(segments, speechStart, start == 0 ? 0 : start + MarginFrames, silenceScores);
                speechStart = end == frameCount ? end : end - MarginFrames;
            }
        }

        AddSpeech(segments, speechStart, frameCount, silenceScores);
        return segments;
    }

    // A frame is silent only if both the model and the energy say so. Energy alone would drop a quiet speaker, and the model
    // alone an unusual one.
    private static IEnumerable<(int Start, int End)> LongSilences(StaticFeatures recording, float[] silenceScores)
    {
        int start = 0;
        while (start < silenceScores.Length)
        {
            int end = start;
            while (end < silenceScores.Length && silenceScores[end] > 0 && recording.PauseFrames[end])
            {
                end++;
            }

            if (end - start >= LongSilenceFrames)
            {
                yield return (start, end);
            }

            start = end + 1;
        }
    }

    // Adds a range of speech as one segment, or if it is too long, as several that are cut at the most silent frames.
    private static void AddSpeech(List<(int Start, int End)> segments, int start, int end, float[] silenceScores)
    {
        while (end - start > MaxSegmentFrames)
        {
            int earliest = start + MinSegmentFrames;
            int latest = Math.Min(start + MaxSegmentFrames, end - (MinSegmentFrames / 2));
            int cut = earliest + TensorPrimitives.IndexOfMax(silenceScores.AsSpan(earliest..latest));
            segments.Add((start, cut));
            start = cut;
        }

        if (end > start)
        {
            segments.Add((start, end));
        }
    }

    // Each frame's score is positive where silence is likelier than speech in the frames around it.
    private static float[] SilenceScores(StaticFeatures recording, AcousticModel model)
    {
        double[] cumulative = CumulativeSilenceEvidence(recording, model);
        var scores = new float[recording.FrameCount];
        for (int frame = 0; frame < scores.Length; frame++)
        {
            int windowStart = Math.Max(0, frame - SmoothingFrames);
            int windowEnd = Math.Min(scores.Length, frame + SmoothingFrames);
            scores[frame] = (float)(cumulative[windowEnd] - cumulative[windowStart]);
        }

        return scores;
    }

    // A frame's evidence is the log-likelihood ratio of the best silence state to the filler, which models all speech, plus 1
    // if its energy is low. Element t is the sum over the frames before t.
    private static double[] CumulativeSilenceEvidence(StaticFeatures recording, AcousticModel model)
    {
        int fillerState = model.Hmms.FillerState;
        var scores = new FrameScores(model.SpeakerIndependentGaussians ?? model.Gaussians);
        var block = new Matrix(0, 0);
        var cumulative = new double[recording.FrameCount + 1];
        for (int first = 0; first < recording.FrameCount; first += Panel.Width)
        {
            block.Reshape(Math.Min(Panel.Width, recording.FrameCount - first), model.Gaussians.Dimension);
            model.FrontEnd.Projection.Apply(recording.Frames.View, first, block.RowRange(0, block.RowCount));
            scores.LoadBlock(block.View, 0);

            // The states before the filler's are those of silence.
            for (int state = 0; state <= fillerState; state++)
            {
                scores.Request(state);
            }

            for (int row = 0; row < block.RowCount; row++)
            {
                ScoreColumn column = scores.Read(row);
                float ratio = -MaxFrameRatio;
                for (int state = 0; state < fillerState; state++)
                {
                    ratio = Math.Max(ratio, column[state] - column[fillerState]);
                }

                int frame = first + row;
                int energyEvidence = recording.PauseFrames[frame] ? 1 : 0;
                cumulative[frame + 1] = cumulative[frame] + Math.Min(ratio, MaxFrameRatio) + energyEvidence;
            }
        }

        return cumulative;
    }
}
