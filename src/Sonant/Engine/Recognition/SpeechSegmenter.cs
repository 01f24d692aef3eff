using System.Numerics.Tensors;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Recognition;

/// <summary>Finds the speech in a long recording, in stretches that are short enough to search and that end in pauses.</summary>
internal static class SpeechSegmenter
{
    /// <summary>An utterance of more frames than this is long.</summary>
    public const int MaxUndividedFrames = 4000;

    private const int Shortest = 800, Longest = 2500, Reach = 15;

    // Of a silence that is this long, only the margins are kept.
    private const int LongSilence = 150, Margin = 30;

    // One frame's log-likelihood ratio counts for no more than this.
    private const float Sure = 4;

    /// <summary>In order, and not overlapping. Unless <paramref name="dropsSilence"/> is set, they cover every frame.</summary>
    public static List<(int Start, int End)> FindSegments(StaticFeatures utterance, AcousticModel model, bool dropsSilence)
    {
        float[] silence = SilenceOdds(utterance, model);
        List<(int, int)> stretches = [];
        void Add(int start, int end)
        {
            for (int cut; end - start > Longest; start = cut)
            {
                cut = start + Shortest;
                cut += TensorPrimitives.IndexOfMax(silence.AsSpan(cut..Math.Min(start + Longest, end - (Shortest / 2))));
                stretches.Add((start, cut));
            }

            stretches.AddRange(end > start ? [(start, end)] : []);
        }

        // The level alone would lose a quiet speaker, and the model alone a strange one.
        int speech = 0;
        for (int first = 0, end = 0; dropsSilence && first < silence.Length; first = ++end)
        {
            while (end < silence.Length && silence[end] > 0 && utterance.PauseFrames[end])
            {
                end++;
            }

            if (end - first >= LongSilence)
            {
                Add(speech, first == 0 ? 0 : first + Margin);
                speech = end == silence.Length ? end : end - Margin;
            }
        }

        Add(speech, silence.Length);
        return stretches;
    }

    // For each frame, how much likelier silence is than speech in the frames around it.
    private static float[] SilenceOdds(StaticFeatures utterance, AcousticModel model)
    {
        (int frames, int filler) = (utterance.FrameCount, model.Hmms.FillerState);
        var scores = new FrameScores(model.SpeakerIndependentGaussians ?? model.Gaussians);
        var (block, sums) = (new Matrix(0, 0), new double[frames + 1]);
        for (int first = 0; first < frames; first += Panel.Width)
        {
            block.Reshape(Math.Min(Panel.Width, frames - first), model.Scorer.Dimension);
            model.FrontEnd.Projection.Apply(utterance.Frames.View, first, block.RowRange(0, block.RowCount));
            scores.LoadBlock(block.View, 0);
            for (int state = 0; state <= filler; state++)
            {
                scores.Request(state);
            }

            for (int frame = 0; frame < block.RowCount; frame++)
            {
                ScoreColumn column = scores.Read(frame);
                float best = -Sure;
                for (int state = 0; state < filler; state++)
                {
                    best = Math.Max(best, column[state] - column[filler]);
                }

                sums[first + frame + 1] = sums[first + frame] + Math.Min(best, Sure) + (utterance.PauseFrames[first + frame] ? 1 : 0);
            }
        }

        return [.. Enumerable.Range(0, frames)
            .Select(t => (float)(sums[Math.Min(frames, t + Reach)] - sums[Math.Max(0, t - Reach)]))];
    }
}
