using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>How well phones fit given frames, under one set of Gaussians. Not thread-safe.</summary>
internal sealed class PhoneLikelihoodScorer(HmmSet hmms, GaussianMixtures gaussians)
{
    private readonly FrameScores scores = new(gaussians);
    private readonly int[] states = new int[hmms.Phones.Count * hmms.StatesPerPhone];
    private readonly float[] viterbiScores = new float[hmms.Phones.Count * hmms.StatesPerPhone];

    /// <summary>The best path's score through each phone, if that phone took this one's frames and neighbours.</summary>
    public float[] ScoreAllPhones(AlignedReading reading, int index)
    {
        ((int left, int right), AlignedPhone phone) = (reading.Alignment.ContextOf(index), reading.Alignment.Phones[index]);
        int length = hmms.StatesPerPhone;
        for (int at = 0; at < states.Length; at++)
        {
            (states[at], viterbiScores[at]) = (hmms.Tree.StateOf(left, at / length, right, at % length), LogDomain.Zero);
        }

        for (int first = phone.Start; first < phone.End; first += Panel.Width)
        {
            int count = Math.Min(scores.LoadBlock(reading.Features.View, first), phone.End - first);
            Array.ForEach(states, scores.Request);
            for (int frame = 0; frame < count; frame++)
            {
                ViterbiStep(scores.Read(frame), first + frame == phone.Start ? 0 : LogDomain.Zero);
            }
        }

        return [.. Enumerable.Range(1, hmms.Phones.Count)
            .Select(next => viterbiScores[(next * length) - 1] + hmms.LogExit[states[(next * length) - 1]])];
    }

    /// <summary>Each frame's score on a path, with the transition that follows it. Frames that the path lacks get 0.</summary>
    public float[] ScoreAlongPath(Matrix features, IEnumerable<TimedState> visits)
    {
        (var result, int block) = (new float[features.RowCount], -1);
        foreach ((int state, int start, int end) in visits)
        {
            for (int frame = start; frame < end; frame++)
            {
                if (frame / Panel.Width != block)
                {
                    scores.LoadBlock(features.View, (block = frame / Panel.Width) * Panel.Width);
                }

                scores.Request(state);
                result[frame] = scores.RowOf(state)[frame % Panel.Width] + (frame < end - 1 ? hmms.LogLoop : hmms.LogExit)[state];
            }
        }

        return result;
    }

    private void ViterbiStep(ScoreColumn emissions, float entry)
    {
        for (int at = states.Length - 1; at >= 0; at--)
        {
            float moving = at % hmms.StatesPerPhone == 0 ? entry : viterbiScores[at - 1] + hmms.LogExit[states[at - 1]];
            viterbiScores[at] = Math.Max(viterbiScores[at] + hmms.LogLoop[states[at]], moving) + emissions[states[at]];
        }
    }
}
