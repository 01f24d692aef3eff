using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Discovery;

/// <summary>
/// A model in which any unit may follow any other, laid out with the units along the vector lanes. A row has the first states of
/// all the units, then the second ones, then the third. Immutable.
/// </summary>
internal sealed class UnitLoop
{
    /// <summary>The logarithm of probability 0, kept finite for the vector kernels.</summary>
    public const float Impossible = -1e30f;

    // Keeps the product of two probabilities among the normal floats.
    private const double Rarest = 1e-19;

    /// <param name="model">The units.</param>
    /// <param name="first">Each unit's probability of beginning an utterance; 0 for one that is never used.</param>
    /// <param name="following">The probability of the second unit after the first.</param>
    public UnitLoop(AcousticModel model, double[] first, Func<int, int, double> following)
    {
        (Scorer, Lanes) = (model.Scorer, Panel.Padded(first.Length));
        int[] used = [.. Enumerable.Range(0, first.Length).Where(unit => first[unit] > 0)];
        Places = [.. used.SelectMany(unit => Enumerable.Range(0, Unit.States).Select(position => (position * Lanes) + unit))];
        States = [.. Places.Select(place => model.Hmms.Tree.StateOf(0, place % Lanes, 0, place / Lanes))];
        (LogLoop, LogExit) = (new float[Unit.States * Lanes], new float[Unit.States * Lanes]);
        foreach ((int place, int state) in Places.Zip(States))
        {
            (LogLoop[place], LogExit[place]) = (model.Hmms.LogLoop[state], model.Hmms.LogExit[state]);
        }

        (LogFirst, Following, LogPreceding) = (new float[Lanes], new Matrix(Lanes, Lanes), new Matrix(Lanes, Lanes));
        Following.Values.Fill((float)Rarest);
        foreach (int unit in used)
        {
            LogFirst[unit] = (float)Math.Log(first[unit]);
            foreach (int next in used)
            {
                Following[unit, next] = (float)Math.Max(following(unit, next), Rarest);
                LogPreceding[next, unit] = MathF.Log(Following[unit, next]);
            }
        }
    }

    public IStateScorer Scorer { get; }

    /// <summary>The number of units, padded.</summary>
    public int Lanes { get; }

    /// <summary>The scorer's states that are in use.</summary>
    public int[] States { get; }

    /// <summary>Where each of <see cref="States"/> is in a row.</summary>
    public int[] Places { get; }

    public float[] LogLoop { get; }

    public float[] LogExit { get; }

    public float[] LogFirst { get; }

    /// <summary>A row for each unit, with the probability of each next one.</summary>
    public Matrix Following { get; }

    /// <summary>The logarithm of its transpose.</summary>
    public Matrix LogPreceding { get; }
}
