using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>
/// The parameters of one discovered unit: a left-to-right HMM of three states. Units take the place of phones in a monophone
/// model, so their ids are phone ids, and ids 0 and 1 are silence and the filler.
/// </summary>
/// <param name="Mixtures">The Gaussian mixture of each state.</param>
/// <param name="SelfLoopProbabilities">Each state's probability of lasting another frame.</param>
internal sealed record UnitHmm(Gaussian[][] Mixtures, float[] SelfLoopProbabilities)
{
    public const int StateCount = 3;

    /// <summary>The limit on the number of units, silence and the filler included.</summary>
    public const int MaxUnitCount = 500;

    /// <summary>Returns a copy of a model in which these units replace its phones, HMMs and Gaussians.</summary>
    public static AcousticModel ModelWithUnits(AcousticModel model, IReadOnlyList<UnitHmm> units)
    {
        List<float> selfLoops = [];
        List<Gaussian[]> mixtures = [];
        foreach ((int id, UnitHmm unit) in units.Index())
        {
            // In an acoustic model, the filler has a single state.
            int stateCount = id == PhoneSet.Filler ? 1 : StateCount;
            selfLoops.AddRange(unit.SelfLoopProbabilities.Take(stateCount));
            mixtures.AddRange(unit.Mixtures.Take(stateCount));
        }

        var hmms = new HmmSet(CreatePhoneSet(units.Count), ContextTree.Monophones(units.Count, StateCount), [.. selfLoops]);
        return model with { Hmms = hmms, Gaussians = new GaussianMixtures([.. mixtures]) };
    }

    /// <summary>Creates identical units with one Gaussian in each state. The count includes silence and the filler.</summary>
    public static (HmmSet Hmms, GaussianMixtures Scorer) FlatStartModel(int unitCount, int dimension)
    {
        ContextTree tree = ContextTree.Monophones(unitCount, StateCount);
        return (HmmSet.Untrained(CreatePhoneSet(unitCount), tree), FlatStart.InitialModel(tree.StateCount, dimension));
    }

    /// <summary>Names the speech units u1, u2 and so on. The count includes silence and the filler.</summary>
    public static PhoneSet CreatePhoneSet(int unitCount)
    {
        IEnumerable<int> numbers = Enumerable.Range(1, unitCount - PhoneSet.FirstSpeechPhone);
        return new PhoneSet(numbers.Select(number => FormattableString.Invariant($"u{number}")));
    }
}
