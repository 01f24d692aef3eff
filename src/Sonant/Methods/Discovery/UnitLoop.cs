using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Discovery;

/// <summary>
/// A model in which any unit may follow any other, laid out with the units along the vector lanes. A row has the first states of
/// all the units, then the second ones, then the third. Immutable.
/// </summary>
internal sealed class UnitLoop
{
    /// <summary>The logarithm of probability 0, kept finite for the vector kernels.</summary>
    public const float LogZero = -1e30f;

    // Keeps the product of two probabilities among the normal floats.
    private const double MinTransitionProbability = 1e-19;

    /// <param name="model">The units.</param>
    /// <param name="initial">Each unit's probability of beginning an utterance; 0 for one that is never used.</param>
    /// <param name="transitionProbability">The probability of the second unit after the first.</param>
    public UnitLoop(AcousticModel model, double[] initial, Func<int, int, double> transitionProbability)
    {
        (Scorer, PaddedUnitCount) = (model.Scorer, Panel.PaddedWidth(initial.Length));
        int[] used = [.. Enumerable.Range(0, initial.Length).Where(unit => initial[unit] > 0)];
        StateColumns = [.. used.SelectMany(unit => Enumerable.Range(0, UnitHmm.StateCount).Select(position => (position * PaddedUnitCount) + unit))];
        ActiveStates = [.. StateColumns.Select(place => model.Hmms.Tree.StateOf(0, place % PaddedUnitCount, 0, place / PaddedUnitCount))];
        (LogLoop, LogExit) = (new float[UnitHmm.StateCount * PaddedUnitCount], new float[UnitHmm.StateCount * PaddedUnitCount]);
        foreach ((int place, int state) in StateColumns.Zip(ActiveStates))
        {
            (LogLoop[place], LogExit[place]) = (model.Hmms.LogLoop[state], model.Hmms.LogExit[state]);
        }

        (LogInitial, Transitions, LogTransitionsTransposed) = (new float[PaddedUnitCount], new Matrix(PaddedUnitCount, PaddedUnitCount), new Matrix(PaddedUnitCount, PaddedUnitCount));
        Transitions.Values.Fill((float)MinTransitionProbability);
        foreach (int unit in used)
        {
            LogInitial[unit] = (float)Math.Log(initial[unit]);
            foreach (int next in used)
            {
                Transitions[unit, next] = (float)Math.Max(transitionProbability(unit, next), MinTransitionProbability);
                LogTransitionsTransposed[next, unit] = MathF.Log(Transitions[unit, next]);
            }
        }
    }

    public IStateScorer Scorer { get; }

    /// <summary>The number of units, padded.</summary>
    public int PaddedUnitCount { get; }

    /// <summary>The scorer's states that are in use.</summary>
    public int[] ActiveStates { get; }

    /// <summary>Where each of <see cref="ActiveStates"/> is in a row.</summary>
    public int[] StateColumns { get; }

    public float[] LogLoop { get; }

    public float[] LogExit { get; }

    public float[] LogInitial { get; }

    /// <summary>A row for each unit, with the probability of each next one.</summary>
    public Matrix Transitions { get; }

    /// <summary>The logarithm of its transpose.</summary>
    public Matrix LogTransitionsTransposed { get; }
}
