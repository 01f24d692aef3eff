using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Combines class posteriors and the outputs of context-dependent SVMs into the scores of tied states. A state's score is the
/// natural log of its class's posterior over its prior (Bolaños 2008, eq. 4.5 and 6.6), times <see cref="ScoreScale"/>. A state
/// without a class scores a little below speech as a whole. Every panel has a column for each frame. Not thread-safe.
/// </summary>
internal sealed class StateScoreCombiner(SvmHmmModel model, ContextScoringRule contextRule)
{
    /// <summary>
    /// The factor on all log scores. Posteriors differ less between states than Gaussian likelihoods do. At this scale the same
    /// search weights suit both the SVMs and the Gaussians of a first pass.
    /// </summary>
    public const float ScoreScale = 1.5f;

    // How far a state without a class scores below speech as a whole, in natural log units before scaling.
    private const float UnknownStatePenalty = 1;

    private readonly float[] priors =
        Array.ConvertAll(model.ClassFrameCounts, frameCount => (float)frameCount / model.ClassFrameCounts.Sum());

    // A row for each context cluster: the odds against it under the product rule, or its log ratio under the ratio rule.
    private readonly Panel clusterScores = new(model.ContextPairs.Sum(pair => pair.ClusterCount));

    /// <summary>Computes the scores of one context pair's clusters.</summary>
    /// <param name="pair">The context pair.</param>
    /// <param name="firstCluster">The number of its first cluster in the model.</param>
    /// <param name="logOdds">
    /// A panel row for each of the pair's SVMs, with the log-odds against its positive cluster. If it is empty, the pair adds
    /// nothing to any state's score.
    /// </param>
    public void SetContext(ContextClassPair pair, int firstCluster, ReadOnlySpan<float> logOdds)
    {
        Span<float> pairScores = clusterScores.RowRange(firstCluster, pair.ClusterCount);
        if (logOdds.IsEmpty)
        {
            pairScores.Clear();
        }
        else if (contextRule == ContextScoringRule.Product)
        {
            pair.ComputeOddsProducts(logOdds, pairScores);
        }
        else
        {
            pair.ComputeLogRatios(logOdds, pairScores);
        }
    }

    /// <summary>Fills the states' rows of <paramref name="scores"/> in a range of columns.</summary>
    /// <param name="states">The tied states.</param>
    /// <param name="inversePosteriors">A row for each class, with 1 / posterior.</param>
    /// <param name="frames">The columns.</param>
    /// <param name="scores">A row for each tied state.</param>
    public void Score(ReadOnlySpan<int> states, Panel inversePosteriors, Range frames, Panel scores)
    {
        foreach (int state in states)
        {
            if (model.States[state].Class == StateClass.Unknown)
            {
                ScoreUnknownState(inversePosteriors, frames, scores[state][frames]);
            }
            else
            {
                ScoreState(model.States[state], inversePosteriors, frames, scores[state][frames]);
            }
        }
    }

    private void ScoreState(StateClass state, Panel inversePosteriors, Range frames, Span<float> row)
    {
        inversePosteriors[state.Class][frames].CopyTo(row);
        if (contextRule == ContextScoringRule.Product)
        {
            // The odds against the state's clusters replace those of the pairs' own SVMs, which the coupling left out.
            foreach (int cluster in state.Clusters)
            {
                TensorPrimitives.Add(row, clusterScores[cluster][frames], row);
            }
        }

        // The score is −ScoreScale × log(prior / posterior).
        TensorPrimitives.Multiply(row, priors[state.Class], row);
        TensorPrimitives.Log(row, row);
        TensorPrimitives.Multiply(row, -ScoreScale, row);

        if (contextRule == ContextScoringRule.Ratio)
        {
            // Each tree of the class gives its own estimate of the context's log ratio, so the estimates are averaged.
            foreach (int cluster in state.Clusters)
            {
                TensorPrimitives.MultiplyAdd(clusterScores[cluster][frames], ScoreScale / state.Clusters.Length, row, row);
            }
        }
    }

    // Scores all speech classes as one: the sum of their posteriors over the sum of their priors, less the penalty.
    private void ScoreUnknownState(Panel inversePosteriors, Range frames, Span<float> row)
    {
        Span<float> classPosterior = stackalloc float[row.Length];
        row.Clear();
        for (int classIndex = model.FirstSpeechClass; classIndex < model.ClassCount; classIndex++)
        {
            TensorPrimitives.Reciprocal(inversePosteriors[classIndex][frames], classPosterior);
            TensorPrimitives.Add(row, classPosterior, row);
        }

        float speechPrior = TensorPrimitives.Sum(priors.AsSpan(model.FirstSpeechClass));
        TensorPrimitives.Divide(row, MathF.Exp(UnknownStatePenalty) * speechPrior, row);
        TensorPrimitives.Log(row, row);
        TensorPrimitives.Multiply(row, ScoreScale, row);
    }
}
