using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>
/// The parameters of one sound unit: a left-to-right HMM. Units are numbered as phones are, after silence and the filler.
/// </summary>
/// <param name="Mixtures">One for each state.</param>
/// <param name="SelfLoopProbabilities">Each state's probability of lasting another frame.</param>
internal sealed record UnitHmm(Gaussian[][] Mixtures, float[] SelfLoopProbabilities)
{
    public const int StateCount = 3;

    /// <summary>The most units, silence and the filler included.</summary>
    public const int MaxUnitCount = 500;

    /// <summary>The same model with these units for its phones.</summary>
    public static AcousticModel ModelWithUnits(AcousticModel model, IReadOnlyList<UnitHmm> units)
    {
        T[] ByState<T>(Func<UnitHmm, T[]> parts) =>
            [.. units.SelectMany((unit, phone) => parts(unit).Take(phone == PhoneSet.Filler ? 1 : StateCount))];
        var hmms = new HmmSet(CreatePhoneSet(units.Count), ContextTree.Monophones(units.Count, StateCount), ByState(unit => unit.SelfLoopProbabilities));
        return model with { Hmms = hmms, Gaussians = new GaussianMixtures(ByState(unit => unit.Mixtures)) };
    }

    /// <summary>This many units that are all alike, with one Gaussian in a state.</summary>
    public static (HmmSet Hmms, GaussianMixtures Scorer) FlatStartModel(int unitCount, int dimension)
    {
        ContextTree tree = ContextTree.Monophones(unitCount, StateCount);
        return (HmmSet.Untrained(CreatePhoneSet(unitCount), tree), FlatStart.InitialModel(tree.StateCount, dimension));
    }

    public static PhoneSet CreatePhoneSet(int unitCount) =>
        new(Enumerable.Range(1, unitCount - PhoneSet.FirstSpeechPhone).Select(number => FormattableString.Invariant($"u{number}")));
}
