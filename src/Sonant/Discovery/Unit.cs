using Sonant.Acoustics;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>
/// The parameters of one sound unit: a left-to-right HMM. Units are numbered as phones are, after silence and the filler.
/// </summary>
/// <param name="Mixtures">One for each state.</param>
/// <param name="Loops">Each state's probability of lasting another frame.</param>
internal sealed record Unit(Gaussian[][] Mixtures, float[] Loops)
{
    public const int States = 3;

    /// <summary>The most units, silence and the filler included.</summary>
    public const int Most = 500;

    /// <summary>The same model with these units for its phones.</summary>
    public static AcousticModel Into(AcousticModel model, IReadOnlyList<Unit> units)
    {
        T[] ByState<T>(Func<Unit, T[]> parts) =>
            [.. units.SelectMany((unit, phone) => parts(unit).Take(phone == PhoneSet.Filler ? 1 : States))];
        var hmms = new HmmSet(Names(units.Count), ContextTree.Monophones(units.Count, States), ByState(unit => unit.Loops));
        return model with { Hmms = hmms, Scorer = new GaussianMixtures(ByState(unit => unit.Mixtures)) };
    }

    /// <summary>This many units that are all alike, with one Gaussian in a state.</summary>
    public static (HmmSet Hmms, GaussianMixtures Scorer) Blank(int count, int dimension)
    {
        ContextTree tree = ContextTree.Monophones(count, States);
        return (HmmSet.Untrained(Names(count), tree), FlatStart.Model(tree.StateCount, dimension));
    }

    public static PhoneSet Names(int count) =>
        new(Enumerable.Range(1, count - PhoneSet.FirstSpoken).Select(number => FormattableString.Invariant($"u{number}")));
}
