using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>The steps of a recipe. They are listed before any runs, so that the time remaining can be told.</summary>
/// <param name="workers">Runs the steps.</param>
/// <param name="seed">Decides the directions in which Gaussians are split.</param>
/// <param name="labelling">What the passes that could use the stored alignments do use.</param>
internal sealed class TrainingSchedule(Workers workers, int seed, OccupancySource labelling)
{
    private readonly GaussianTrainer training = new(workers, seed);
    private readonly List<(double Work, Func<AcousticModel, AcousticModel> Run)> steps = [];

    public Workers Workers => workers;

    /// <summary>The name of its stage of progress.</summary>
    public string Title { get; init; } = "Training";

    /// <summary>Stores and restores whatever else the steps leave behind.</summary>
    public (Action<BinaryWriter> Write, Action<BinaryReader> Read)? Notes { get; init; }

    /// <summary>Adds a step that costs as much as <paramref name="passes"/> passes over stored alignments of the set.</summary>
    public void Add(TrainingSet set, double passes, Func<AcousticModel, AcousticModel> step)
    {
        AcousticModel Metered(AcousticModel model)
        {
            AcousticModel next = step(model);
            workers.Progress.Advance(passes * set.FrameCount);
            return next;
        }

        steps.Add((passes * set.FrameCount, Metered));
    }

    public void Add(TrainingPass pass) => steps.Add((pass.Work, model => training.RunPass(model, pass)));

    /// <summary>
    /// Adds a pass for each letter of <paramref name="plan"/>: <c>s</c> uses the stored alignments, <c>v</c> finds best paths,
    /// and <c>b</c> is Baum-Welch. In the capital ones the mixtures grow, geometrically from one size to the other;
    /// mixtures that are already larger stay so.
    /// </summary>
    public void AddPasses(TrainingSet set, string plan, int fromGaussians = 1, int toGaussians = 1)
    {
        int steps = plan.Count(char.IsUpper), step = 0;
        foreach (char letter in plan)
        {
            OccupancySource source = char.ToLowerInvariant(letter) switch
            {
                'v' => OccupancySource.Viterbi,
                'b' => OccupancySource.BaumWelch,
                _ => labelling,
            };
            step += char.IsUpper(letter) ? 1 : 0;
            double size = fromGaussians * Math.Pow((double)toGaussians / fromGaussians, steps > 0 ? (double)step / steps : 1);
            Add(new TrainingPass(set, source, (int)Math.Round(Math.Min(size, toGaussians))));
        }
    }

    /// <summary>Runs the steps that the checkpoint does not hold under the name of the stage.</summary>
    public AcousticModel Run(AcousticModel model, TrainingSet set, Checkpoint checkpoint, string stage)
    {
        int done = 0;
        if (checkpoint.FindStage(stage) is { } reader)
        {
            (done, long choices, model) = (reader.ReadInt32(), reader.ReadInt64(), TrainingStateFormat.Read(reader, set));
            BinaryFields.Require(done >= 0 && done <= steps.Count && choices < int.MaxValue, "its progress is out of range");
            training.RandomDrawCount = choices;
            Notes?.Read(reader);
        }

        workers.Progress.BeginStage(Title, steps.Skip(done).Sum(step => step.Work));
        while (done < steps.Count)
        {
            model = steps[done++].Run(model);
            checkpoint.SaveIfDue(stage, Write, isLast: done == steps.Count);
        }

        return model;

        void Write(BinaryWriter writer)
        {
            writer.Write(done);
            writer.Write(training.RandomDrawCount);
            TrainingStateFormat.Write(writer, model, set);
            Notes?.Write(writer);
        }
    }
}
