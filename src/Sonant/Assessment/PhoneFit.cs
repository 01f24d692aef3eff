using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>How well phones fit given frames, under one set of Gaussians. Not thread-safe.</summary>
internal sealed class PhoneFit(HmmSet hmms, GaussianMixtures gaussians)
{
    private readonly FrameScores scores = new(gaussians);
    private readonly int[] states = new int[hmms.Phones.Count * hmms.StatesPerPhone];
    private readonly float[] paths = new float[hmms.Phones.Count * hmms.StatesPerPhone];

    /// <summary>The best path's score through each phone, if that phone took this one's frames and neighbours.</summary>
    public float[] Rivals(Hearing hearing, int index)
    {
        ((int left, int right), AlignedPhone phone) = (hearing.Alignment.ContextOf(index), hearing.Alignment.Phones[index]);
        int length = hmms.StatesPerPhone;
        for (int at = 0; at < states.Length; at++)
        {
            (states[at], paths[at]) = (hmms.Tree.StateOf(left, at / length, right, at % length), LogDomain.Zero);
        }

        for (int first = phone.Start; first < phone.End; first += Panel.Width)
        {
            int count = Math.Min(scores.Load(hearing.Features.View, first), phone.End - first);
            Array.ForEach(states, scores.Request);
            for (int frame = 0; frame < count; frame++)
            {
                Advance(scores.Read(frame), first + frame == phone.Start ? 0 : LogDomain.Zero);
            }
        }

        return [.. Enumerable.Range(1, hmms.Phones.Count)
            .Select(next => paths[(next * length) - 1] + hmms.LogExit[states[(next * length) - 1]])];
    }

    /// <summary>Each frame's score on a path, with the transition that follows it. Frames that the path lacks get 0.</summary>
    public float[] Along(Matrix features, IEnumerable<TimedState> visits)
    {
        (var result, int block) = (new float[features.Rows], -1);
        foreach ((int state, int start, int end) in visits)
        {
            for (int frame = start; frame < end; frame++)
            {
                if (frame / Panel.Width != block)
                {
                    scores.Load(features.View, (block = frame / Panel.Width) * Panel.Width);
                }

                scores.Request(state);
                result[frame] = scores.RowOf(state)[frame % Panel.Width] + (frame < end - 1 ? hmms.LogLoop : hmms.LogExit)[state];
            }
        }

        return result;
    }

    private void Advance(ScoreColumn emissions, float entry)
    {
        for (int at = states.Length - 1; at >= 0; at--)
        {
            float moving = at % hmms.StatesPerPhone == 0 ? entry : paths[at - 1] + hmms.LogExit[states[at - 1]];
            paths[at] = Math.Max(paths[at] + hmms.LogLoop[states[at]], moving) + emissions[states[at]];
        }
    }
}
