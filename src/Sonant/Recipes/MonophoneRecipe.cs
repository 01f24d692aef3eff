using Sonant.Acoustics;
using Sonant.Features;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>Trains context-independent phones, from a flat start unless the utterances come with alignments.</summary>
internal sealed class MonophoneRecipe
{
    // Twenty minutes of speech place the phones about as well as hours do.
    private const int BootstrapFrames = 120_000;
    private const int BootstrapPasses = 14;
    private const int GrowingPasses = 16, SettlingPasses = 3;

    private readonly HmmSet hmms;
    private readonly List<TrainingPass> passes = [];

    /// <param name="set">The data.</param>
    /// <param name="hmms">The untrained HMMs.</param>
    /// <param name="gaussians">The size to grow to.</param>
    /// <param name="labelling">How the passes over all of the data relabel it.</param>
    public MonophoneRecipe(TrainingSet set, HmmSet hmms, int gaussians, Labelling labelling)
    {
        this.hmms = hmms;
        int size = hmms.Tree.StateCount;
        if (set.Utterances.Any(utterance => utterance.Alignment is not null || utterance.Transcript.FixedEnds is not null))
        {
            passes.Add(new TrainingPass(set, Labelling.Stored, size));
        }
        else
        {
            TrainingSet subset = set.Shortest(BootstrapFrames);
            int start = size;
            size = Math.Min(gaussians, 4 * size);
            passes.Add(new TrainingPass(subset, Labelling.Stored, start));
            passes.AddRange(Enumerable.Range(1 - (BootstrapPasses / 2), BootstrapPasses)
                .Select(step => new TrainingPass(subset, Labelling.BaumWelch, Growth(start, size, step, BootstrapPasses / 2))));
        }

        int count = GrowingPasses + SettlingPasses;
        for (int pass = 0; pass < count; pass++)
        {
            // Alignments change slowly, so best paths are found only now and then, and last of all for the phone model.
            Labelling source = pass == count - 1 ? Labelling.Viterbi
                : labelling == Labelling.BaumWelch || pass % 3 == 0 ? labelling
                : Labelling.Stored;
            passes.Add(new TrainingPass(set, source, Growth(size, gaussians, pass + 1, GrowingPasses)));
        }
    }

    public double Work => passes.Sum(pass => pass.Work);

    /// <summary>Grows as the square root of the speech, up to a size beyond which monophones gain little.</summary>
    public static int DefaultGaussians(long frames) => (int)Math.Min(2 * Math.Sqrt(frames), 6000);

    /// <summary>Leaves the utterances aligned.</summary>
    public AcousticModel Run(FrontEnd frontEnd, GaussianTraining training)
    {
        foreach (TrainingUtterance utterance in passes[0].Set.Utterances)
        {
            utterance.Alignment ??= FlatStart.Guess(utterance, hmms.StatesPerPhone);
        }

        var flat = new AcousticModel(frontEnd, hmms, FlatStart.Model(hmms.Tree.StateCount, frontEnd.Projection.Dimension));
        return passes.Aggregate(flat, training.Run);
    }

    private static int Growth(int from, int to, int step, int steps) =>
        (int)Math.Round(from * Math.Pow((double)to / from, Math.Clamp((double)step / steps, 0, 1)));
}
