using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>
/// Computes the natural log-likelihoods that pronunciation features are made of, under one set of Gaussians and with the HMMs'
/// transition probabilities. Not thread-safe.
/// </summary>
internal sealed class PhoneLikelihoodScorer(HmmSet hmms, GaussianMixtures gaussians)
{
    private readonly FrameScores scores = new(gaussians);

    // The HMMs of all phones side by side, indexed by phone × StatesPerPhone + position.
    private readonly int[] tiedStates = new int[hmms.Phones.Count * hmms.StatesPerPhone];
    private readonly float[] viterbiScores = new float[hmms.Phones.Count * hmms.StatesPerPhone];

    /// <summary>
    /// Returns the Viterbi log-likelihood of every phone of the model in place of one aligned phone: over exactly its frames, and
    /// between its neighbours.
    /// </summary>
    /// <param name="reading">The features and their alignment.</param>
    /// <param name="index">The aligned phone's index in the alignment.</param>
    public float[] ScoreAllPhones(AlignedReading reading, int index)
    {
        AlignedPhone aligned = reading.Alignment.Phones[index];
        (int left, int right) = reading.Alignment.ContextOf(index);
        for (int i = 0; i < tiedStates.Length; i++)
        {
            (int phone, int position) = Math.DivRem(i, hmms.StatesPerPhone);
            tiedStates[i] = hmms.Tree.StateOf(left, phone, right, position);
            viterbiScores[i] = LogDomain.Zero;
        }

        for (int blockStart = aligned.Start; blockStart < aligned.End; blockStart += Panel.Width)
        {
            int count = Math.Min(scores.LoadBlock(reading.Features.View, blockStart), aligned.End - blockStart);
            foreach (int state in tiedStates)
            {
                scores.Request(state);
            }

            for (int frame = 0; frame < count; frame++)
            {
                bool isFirstFrame = blockStart + frame == aligned.Start;
                ViterbiStep(scores.Read(frame), entryScore: isFirstFrame ? 0 : LogDomain.Zero);
            }
        }

        var logLikelihoods = new float[hmms.Phones.Count];
        for (int phone = 0; phone < logLikelihoods.Length; phone++)
        {
            logLikelihoods[phone] = ExitScore(((phone + 1) * hmms.StatesPerPhone) - 1);
        }

        return logLikelihoods;
    }

    /// <summary>
    /// Returns each frame's emission score on a path plus the score of the transition that follows it. A frame that the path does
    /// not cover gets 0.
    /// </summary>
    public float[] ScoreAlongPath(Matrix features, IEnumerable<TimedState> stateSegments)
    {
        var frameScores = new float[features.RowCount];
        int loadedBlock = -1;
        foreach ((int state, int start, int end) in stateSegments)
        {
            for (int frame = start; frame < end; frame++)
            {
                (int block, int column) = Math.DivRem(frame, Panel.Width);
                if (block != loadedBlock)
                {
                    scores.LoadBlock(features.View, block * Panel.Width);
                    loadedBlock = block;
                }

                scores.Request(state);
                float transition = frame < end - 1 ? hmms.LogLoop[state] : hmms.LogExit[state];
                frameScores[frame] = scores.RowOf(state)[column] + transition;
            }
        }

        return frameScores;
    }

    // The states are updated in place from last to first, so that each still sees its predecessor's previous score.
    private void ViterbiStep(ScoreColumn emissions, float entryScore)
    {
        for (int i = tiedStates.Length - 1; i >= 0; i--)
        {
            float stay = viterbiScores[i] + hmms.LogLoop[tiedStates[i]];
            float enter = i % hmms.StatesPerPhone == 0 ? entryScore : ExitScore(i - 1);
            viterbiScores[i] = Math.Max(stay, enter) + emissions[tiedStates[i]];
        }
    }

    private float ExitScore(int index) => viterbiScores[index] + hmms.LogExit[tiedStates[index]];
}
