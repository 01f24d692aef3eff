using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>
/// A list of training steps, each of which turns one model into the next. All are listed before any runs, so that the time
/// remaining can be estimated, and so that a checkpoint needs only the number of steps done.
/// </summary>
/// <param name="workers">Runs the steps.</param>
/// <param name="seed">Decides the directions in which Gaussians are split.</param>
/// <param name="reestimation">The occupancies of the passes that neither realign nor ask for Baum-Welch.</param>
internal sealed class TrainingSchedule(Workers workers, int seed, OccupancySource reestimation)
{
    private readonly GaussianTrainer trainer = new(workers, seed);
    private readonly List<(double Work, Func<AcousticModel, AcousticModel> Run)> steps = [];

    public Workers Workers => workers;

    /// <summary>The name under which progress is reported.</summary>
    public string Title { get; init; } = "Training";

    /// <summary>Stores and restores whatever the steps keep besides the model and the utterances' state.</summary>
    public (Action<BinaryWriter> Write, Action<BinaryReader> Read)? ExtraState { get; init; }

    /// <summary>Adds a step that takes as long as <paramref name="cost"/> passes over the stored alignments of the set.</summary>
    public void Add(TrainingSet set, double cost, Func<AcousticModel, AcousticModel> step)
    {
        double work = cost * set.FrameCount;
        AcousticModel RunAndReport(AcousticModel model)
        {
            AcousticModel next = step(model);
            workers.Progress.Advance(work);
            return next;
        }

        steps.Add((work, RunAndReport));
    }

    public void Add(TrainingPass pass) => steps.Add((pass.Work, model => trainer.RunPass(model, pass)));

    /// <summary>
    /// Adds passes of expectation and maximisation. Over those that split, the total number of Gaussians grows geometrically from
    /// <paramref name="startSize"/> to <paramref name="endSize"/>. Mixtures that are already larger stay so.
    /// </summary>
    public void AddPasses(TrainingSet set, PassKind[] passes, int startSize = 1, int endSize = 1)
    {
        int splitCount = passes.Count(Splits);
        int splitsDone = 0;
        foreach (PassKind pass in passes)
        {
            if (Splits(pass))
            {
                splitsDone++;
            }

            double fractionGrown = splitCount > 0 ? (double)splitsDone / splitCount : 1;
            double size = startSize * Math.Pow((double)endSize / startSize, fractionGrown);
            Add(new TrainingPass(set, SourceOf(pass), (int)Math.Round(Math.Min(size, endSize))));
        }
    }

    /// <summary>
    /// Runs the steps, but for those that the checkpoint already holds under the name <paramref name="stage"/>.
    /// </summary>
    public AcousticModel Run(AcousticModel model, TrainingSet set, Checkpoint checkpoint, string stage)
    {
        int stepsDone = 0;
        if (checkpoint.FindStage(stage) is { } reader)
        {
            stepsDone = reader.ReadInt32();
            long randomDrawCount = reader.ReadInt64();
            model = TrainingStateFormat.Read(reader, set);
            BinaryFields.Require(
                stepsDone >= 0 && stepsDone <= steps.Count && randomDrawCount < int.MaxValue, "its progress is out of range");
            trainer.RandomDrawCount = randomDrawCount;
            ExtraState?.Read(reader);
        }

        workers.Progress.BeginStage(Title, steps.Skip(stepsDone).Sum(step => step.Work));
        while (stepsDone < steps.Count)
        {
            model = steps[stepsDone].Run(model);
            stepsDone++;
            checkpoint.SaveIfDue(stage, WriteState, isLast: stepsDone == steps.Count);
        }

        return model;

        void WriteState(BinaryWriter writer)
        {
            writer.Write(stepsDone);
            writer.Write(trainer.RandomDrawCount);
            TrainingStateFormat.Write(writer, model, set);
            ExtraState?.Write(writer);
        }
    }

    private static bool Splits(PassKind pass) =>
        pass is PassKind.SplitMixtures or PassKind.RealignAndSplit or PassKind.BaumWelchAndSplit;

    private OccupancySource SourceOf(PassKind pass) => pass switch
    {
        PassKind.Realign or PassKind.RealignAndSplit => OccupancySource.Viterbi,
        PassKind.BaumWelch or PassKind.BaumWelchAndSplit => OccupancySource.BaumWelch,
        _ => reestimation,
    };
}
