using Sonant.Hmm;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>
/// The recipes mono, tri and sat (docs/training.md). Each begins with a small model of the kind before it, unless the
/// utterances come with alignments. Each leaves the utterances aligned.
/// </summary>
internal sealed class GaussianStages(TrainingSet set, TrainingSchedule schedule, ContextTree monophones)
{
    // Twenty minutes of speech place the phones about as well as hours do, and two hours suffice for a global transform.
    private const int BootstrapFrames = 120_000;
    private const int InterimFrames = 700_000;
    private const int SpliceContext = 4, Discriminants = 40, RotationRounds = 4;

    private readonly int monophoneStates = monophones.StateCount;
    private readonly bool aligned = set.Utterances.Any(each => each.IsAligned || each.Transcript.FixedEndFrames is not null);

    private readonly TrainingSet interim = set.SubsetOfShortest(InterimFrames);

    public void Mono(int? gaussians)
    {
        // Monophones gain little beyond this size.
        int size = gaussians ?? (int)Math.Min(2 * Math.Sqrt(set.FrameCount), 6000);
        schedule.AddPasses(set, "VSSVSSVSSVSSVSSVssv", Start(size), size);
    }

    /// <summary>Small mixtures on the given alignments, which stay as they are.</summary>
    /// <param name="adapted">True if the utterances have speakers' transforms, which are then dropped.</param>
    public void Aligned(bool adapted = false)
    {
        schedule.AddPasses(set, "sSSSSs", monophoneStates, 8 * monophoneStates);
        if (adapted)
        {
            AddUnadapted();
        }
    }

    public void Tri(int? states, int? gaussians)
    {
        StartInterim();
        int small = FirstTree(states, gaussians);
        schedule.AddPasses(interim, "SSVSSVS", small, 3 * small);
        Finish(states, gaussians, adapts: false);
    }

    public void Sat(int? states, int? gaussians)
    {
        StartInterim();
        int small = FirstTree(states, gaussians);
        schedule.AddPasses(interim, "SSVS", small, 2 * small);
        schedule.Add(interim, 3, model => model with
        {
            FrontEnd = model.FrontEnd with
            {
                Projection = LdaEstimator.Estimate(interim, model.Hmms, SpliceContext, Discriminants, schedule.Workers),
            },
        });
        small = FirstTree(states, gaussians);
        for (int round = 0; round < RotationRounds; round++)
        {
            schedule.AddPasses(interim, round % 2 == 0 ? "S" : "V", small, (round + 2) * small * 3 / 4);
            schedule.Add(interim, 4, model => Mllt.Update(interim, model, schedule.Workers));
            schedule.AddPasses(interim, "s", small, small);
        }

        Finish(states, gaussians, adapts: true);
    }

    private static int DefaultStates(TrainingSet data) => (int)Math.Min(0.34 * Math.Pow(data.FrameCount, 0.6), 8000);

    private static int DefaultGaussians(TrainingSet data) => (int)Math.Min(0.18 * Math.Pow(data.FrameCount, 0.8), 150_000);

    // Single Gaussians from the given alignments; or, from a flat start, a few for each state. Returns their number.
    private int Start(int mostGaussians)
    {
        TrainingSet data = aligned ? set : set.SubsetOfShortest(BootstrapFrames);
        foreach (TrainingUtterance utterance in data.Utterances)
        {
            utterance.Alignment ??= FlatStart.InitialAlignment(utterance, monophones.StatesPerPhone);
        }

        schedule.Add(new TrainingPass(data, OccupancySource.Stored, monophoneStates));
        if (aligned)
        {
            return monophoneStates;
        }

        int size = Math.Min(mostGaussians, 4 * monophoneStates);
        schedule.AddPasses(data, "bbbbbbbbBBBBBB", monophoneStates, size);
        return size;
    }

    private void StartInterim()
    {
        int size = Start(int.MaxValue);
        if (!aligned)
        {
            schedule.AddPasses(interim, "VSVSv", size, 2 * size);
        }
    }

    // Ties a smaller tree on the interim data, to align for the real one. Returns its size.
    private int FirstTree(int? states, int? gaussians)
    {
        int size = Math.Min(Math.Min(states ?? int.MaxValue, gaussians ?? int.MaxValue), DefaultStates(interim));
        AddTree(interim, size);
        return Math.Max(size, monophoneStates);
    }

    private void AddTree(TrainingSet data, int states) => schedule.Add(data, 2.5, model =>
    {
        var statistics = ContextStatistics.Accumulate(data, model.FrontEnd.Projection, schedule.Workers);
        (ContextTree tree, IReadOnlyList<double[]> moments) =
            ContextTreeBuilder.Build(statistics, model.Hmms.Phones.Count, model.Hmms.StatesPerPhone, states, schedule.Workers);
        return model with { Hmms = HmmSet.Untrained(model.Hmms.Phones, tree), Gaussians = MaximizationStep.EstimateSingleGaussians(moments) };
    });

    private void AddSpeakerTransforms(int rounds) =>
        schedule.Add(set, 3 * rounds, model => SpeakerAdaptiveTraining.UpdateTransforms(set, model, rounds, schedule.Workers));

    private void AddUnadapted() => schedule.Add(
        set,
        SpeakerAdaptiveTraining.SpeakerIndependentPassCount,
        model => SpeakerAdaptiveTraining.AddSpeakerIndependentGaussians(set, model, schedule.Workers));

    private void Finish(int? givenStates, int? givenGaussians, bool adapts)
    {
        int gaussians = givenGaussians ?? DefaultGaussians(set);
        int states = Math.Max(monophoneStates, Math.Min(givenStates ?? DefaultStates(set), gaussians));
        int halfway = (int)Math.Sqrt((double)states * gaussians);
        schedule.AddPasses(set, "v");
        if (adapts)
        {
            AddSpeakerTransforms(rounds: 2);
            schedule.AddPasses(set, "sv");
        }

        AddTree(set, states);
        schedule.AddPasses(set, "SSsSsSVSs", states, halfway);
        if (adapts)
        {
            AddSpeakerTransforms(rounds: 1);
        }

        schedule.AddPasses(set, "SsSsSVSsSsS", halfway, gaussians);
        if (adapts)
        {
            AddSpeakerTransforms(rounds: 1);
        }

        schedule.AddPasses(set, "sssvsss", gaussians, gaussians);
        if (adapts)
        {
            AddUnadapted();
        }
    }
}
