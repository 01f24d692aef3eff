using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Discovery;

/// <summary>
/// A phone loop of discovered units, in which any unit may follow any other, laid out for the vectorised recursion of
/// <see cref="UnitTrellis"/>. It is immutable, so threads share it.
/// </summary>
/// <remarks>
/// A row of states holds the first states of all the units, then their second states, then their third. So a state's column is
/// its position in the unit × <see cref="PaddedUnitCount"/> + the unit.
/// </remarks>
internal sealed class UnitLoop
{
    /// <summary>Stands for the logarithm of probability 0. It is finite because the vector kernels need finite values.</summary>
    public const float LogZero = -1e30f;

    // This floor keeps the product of two probabilities clear of denormal numbers.
    private const double MinTransitionProbability = 1e-19;

    /// <param name="model">The model whose phones are the units.</param>
    /// <param name="initial">Each unit's probability of beginning an utterance. A unit with 0 is left out of the loop.</param>
    /// <param name="transitionProbability">Given a unit and a next unit, returns the probability of that transition.</param>
    public UnitLoop(AcousticModel model, double[] initial, Func<int, int, double> transitionProbability)
    {
        Scorer = model.Scorer;
        PaddedUnitCount = Panel.PaddedWidth(initial.Length);
        int[] activeUnits = [.. Enumerable.Range(0, initial.Length).Where(unit => initial[unit] > 0)];

        List<int> states = [];
        List<int> columns = [];
        LogLoop = new float[UnitHmm.StateCount * PaddedUnitCount];
        LogExit = new float[UnitHmm.StateCount * PaddedUnitCount];
        foreach (int unit in activeUnits)
        {
            for (int position = 0; position < UnitHmm.StateCount; position++)
            {
                int state = model.Hmms.Tree.StateOf(0, unit, 0, position);
                int column = (position * PaddedUnitCount) + unit;
                states.Add(state);
                columns.Add(column);
                LogLoop[column] = model.Hmms.LogLoop[state];
                LogExit[column] = model.Hmms.LogExit[state];
            }
        }

        ActiveStates = [.. states];
        StateColumns = [.. columns];

        LogInitial = new float[PaddedUnitCount];
        Transitions = new Matrix(PaddedUnitCount, PaddedUnitCount);
        LogTransitionsTransposed = new Matrix(PaddedUnitCount, PaddedUnitCount);
        Transitions.Values.Fill((float)MinTransitionProbability);
        foreach (int unit in activeUnits)
        {
            LogInitial[unit] = (float)Math.Log(initial[unit]);
            foreach (int next in activeUnits)
            {
                Transitions[unit, next] = (float)Math.Max(transitionProbability(unit, next), MinTransitionProbability);
                LogTransitionsTransposed[next, unit] = MathF.Log(Transitions[unit, next]);
            }
        }
    }

    /// <summary>The emission densities of the units' states.</summary>
    public IStateScorer Scorer { get; }

    /// <summary>The number of units, padded to a multiple of <see cref="Panel.Width"/>.</summary>
    public int PaddedUnitCount { get; }

    /// <summary>The states of <see cref="Scorer"/> that belong to units in the loop.</summary>
    public int[] ActiveStates { get; }

    /// <summary>The column of each of <see cref="ActiveStates"/> in a row of states.</summary>
    public int[] StateColumns { get; }

    /// <summary>The log probability of each state's self-loop, by column.</summary>
    public float[] LogLoop { get; }

    /// <summary>The log probability of leaving each state, by column.</summary>
    public float[] LogExit { get; }

    /// <summary>The log probability that each unit begins an utterance.</summary>
    public float[] LogInitial { get; }

    /// <summary>The transition probabilities, indexed [unit, next unit].</summary>
    public Matrix Transitions { get; }

    /// <summary>The log transition probabilities, indexed [next unit, unit].</summary>
    public Matrix LogTransitionsTransposed { get; }
}
