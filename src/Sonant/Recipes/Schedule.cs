using Sonant.Acoustics;
using Sonant.Execution;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>The steps of a recipe. They are listed before any runs, so that the time remaining can be told.</summary>
/// <param name="workers">Runs the steps.</param>
/// <param name="seed">Decides the directions in which Gaussians are split.</param>
/// <param name="labelling">What the passes that could use the stored alignments do use.</param>
internal sealed class Schedule(Workers workers, int seed, Labelling labelling)
{
    private readonly GaussianTraining training = new(workers, seed);
    private readonly List<Func<AcousticModel, AcousticModel>> steps = [];
    private double totalWork;

    public Workers Workers => workers;

    /// <summary>Adds a step that costs as much as <paramref name="passes"/> passes over stored alignments of the set.</summary>
    public void Add(TrainingSet set, double passes, Func<AcousticModel, AcousticModel> step)
    {
        totalWork += passes * set.Frames;
        steps.Add(model =>
        {
            AcousticModel next = step(model);
            workers.Meter.Advance(passes * set.Frames);
            return next;
        });
    }

    public void Add(TrainingPass pass)
    {
        totalWork += pass.Work;
        steps.Add(model => training.Run(model, pass));
    }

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
            Labelling source = char.ToLowerInvariant(letter) switch
            {
                'v' => Labelling.Viterbi,
                'b' => Labelling.BaumWelch,
                _ => labelling,
            };
            step += char.IsUpper(letter) ? 1 : 0;
            double size = fromGaussians * Math.Pow((double)toGaussians / fromGaussians, steps > 0 ? (double)step / steps : 1);
            Add(new TrainingPass(set, source, (int)Math.Round(Math.Min(size, toGaussians))));
        }
    }

    public AcousticModel Run(AcousticModel start)
    {
        workers.Meter.Begin("Training", totalWork);
        return steps.Aggregate(start, (model, step) => step(model));
    }
}
