using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Gaussians;

/// <summary>
/// A mixture for each tied state, in the form that <see cref="MixtureBlockScorer"/> scores: each component's log score is linear
/// in some terms of the frame, the last of which is 1. For diagonal Gaussians the terms are [x, x², 1].
/// </summary>
internal interface IMixtureModel : IStateScorer
{
    /// <summary>The weights of the terms, with a row for each component and a column for each term.</summary>
    MatrixView Coefficients { get; }

    int MaxComponentsPerState { get; }

    /// <summary>The factor β in a state's score, (1 / β) log Σ exp(β × a component's score). A true mixture has 1.</summary>
    float MixtureScale => 1;

    /// <summary>The rows of <see cref="Coefficients"/> that belong to a state.</summary>
    (int First, int Count) ComponentsOf(int state);

    /// <summary>Writes each frame's terms down a column of <paramref name="terms"/>, whose last row is already 1.</summary>
    void ExpandFrames(MatrixView frames, Panel terms);
}
