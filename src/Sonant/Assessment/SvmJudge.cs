using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Assessment;

/// <summary>Machines for each pair of some kinds of vector: whole phones, or the frames of their parts. Immutable.</summary>
/// <param name="Metric">From a vector to what the machines compare.</param>
/// <param name="Store">A machine for each of the <see cref="Pairs"/> of classes.</param>
/// <param name="Kinds">The kind that each class stands for, in rising order. A kind with too few examples has no class.</param>
internal sealed record SvmJudge(Projection Metric, SupportStore Store, int[] Kinds)
{
    private const int FewestExamples = 10;

    /// <summary>
    /// Null if fewer than two kinds have enough examples. Those of a kind should be in the order of their speakers.
    /// </summary>
    public static SvmJudge? Train<T>(ILookup<int, T> examples, Func<T, float[]> vectorOf, int most, int seed, Workers workers)
    {
        int[] kinds =
        [
            .. examples.Where(kind => kind.Count() >= FewestExamples).OrderByDescending(kind => kind.Count())
                .Take(Pairs.MostClasses).Select(kind => kind.Key).Order(),
        ];
        if (kinds.Length < 2)
        {
            return null;
        }

        (int Label, float[] Vector)[] chosen =
        [
            .. from kind in kinds.Index()
               let all = examples[kind.Item].ToArray()
               from index in Sample.Spaced(all.Length, most)
               select (kind.Index, vectorOf(all[index])),
        ];
        var vectors = Matrix.OfRows(chosen.Select(each => each.Vector), chosen[0].Vector.Length);
        Sample[] samples = Sample.ByClass([.. chosen.Select(each => each.Label)], kinds.Length);
        Projection metric = Svm.Metric.Of(vectors, samples);
        var points = new Points(metric.Apply(vectors).View, isLinear: false);
        var batch = new MachineBatch(
            points, new SvmSettings { Tolerance = 0.1f, Seed = seed }, Hyperparameters.For(points, 4, 1), workers);
        (int Positive, int Negative)[] pairs = Pairs.Of(kinds.Length);
        workers.Meter.Begin("Training machines", pairs.Length);
        Machine[] machines = batch.Fit(pairs.Length, i => new Contest(samples[pairs[i].Positive], samples[pairs[i].Negative]));
        return new SvmJudge(metric, SupportStore.Of(points, machines), kinds);
    }

    /// <summary>Makes the work buffers for one thread.</summary>
    public Session Open() => new(this, Store.Plan.CreateBlock());

    internal sealed class Session(SvmJudge judge, DenseDecisions.Block block)
    {
        private Matrix vectors = new(0, 0);
        private Panel? decisions;
        private int loaded;

        /// <summary>They are best asked about in order.</summary>
        public void Load(Matrix all) => (vectors, loaded) = (judge.Metric.Apply(all), -1);

        /// <summary>
        /// The posterior of a kind among itself and the kinds that compete (Bolaños 2008, eq. 3.7); null if it has no class.
        /// </summary>
        public float? Posterior(int row, int kind, Func<int, bool>? competes = null)
        {
            if (Array.BinarySearch(judge.Kinds, kind) is not (>= 0 and var own))
            {
                return null;
            }

            if (row / Panel.Width != loaded)
            {
                int first = (loaded = row / Panel.Width) * Panel.Width;
                decisions = block.Decide(vectors.View.RowRange(first, Math.Min(Panel.Width, vectors.Rows - first)));
            }

            float odds = 0;
            for (int other = 0; other < judge.Kinds.Length; other++)
            {
                if (other != own && (competes?.Invoke(judge.Kinds[other]) ?? true))
                {
                    int machine = Pairs.IndexOf(Math.Min(own, other), Math.Max(own, other));
                    float against = judge.Store.Machines[machine].Sigmoid.Against(decisions![machine][row % Panel.Width]);
                    odds += Coupling.Odds(own < other ? against : -against);
                }
            }

            return 1 / (1 + odds);
        }
    }
}
