using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Assessment;

/// <summary>Machines for each pair of some kinds of vector: whole phones, or the frames of their parts. Immutable.</summary>
/// <param name="Metric">From a vector to what the machines compare.</param>
/// <param name="Store">A machine for each of the <see cref="OneVsOnePairs"/> of classes.</param>
/// <param name="Labels">The kind that each class stands for, in rising order. A kind with too few examples has no class.</param>
internal sealed record PhoneSvmClassifier(FeatureProjection Metric, SupportVectorStore Store, int[] Labels)
{
    private const int MinExamples = 10;

    /// <summary>
    /// Null if fewer than two kinds have enough examples. Those of a kind should be in the order of their speakers.
    /// </summary>
    public static PhoneSvmClassifier? Train<T>(ILookup<int, T> examples, Func<T, float[]> vectorOf, int maxPerClass, int seed, Workers workers)
    {
        int[] kinds =
        [
            .. examples.Where(kind => kind.Count() >= MinExamples).OrderByDescending(kind => kind.Count())
                .Take(OneVsOnePairs.MaxClasses).Select(kind => kind.Key).Order(),
        ];
        if (kinds.Length < 2)
        {
            return null;
        }

        (int Label, float[] Vector)[] chosen =
        [
            .. from kind in kinds.Index()
               let all = examples[kind.Item].ToArray()
               from index in ClassExamples.EvenlySpacedIndices(all.Length, maxPerClass)
               select (kind.Index, vectorOf(all[index])),
        ];
        var vectors = Matrix.FromRows(chosen.Select(each => each.Vector), chosen[0].Vector.Length);
        ClassExamples[] samples = ClassExamples.ByClass([.. chosen.Select(each => each.Label)], kinds.Length);
        FeatureProjection metric = Svm.DiscriminantMetric.Estimate(vectors, samples);
        var points = new KernelPoints(metric.Apply(vectors).View, isLinear: false);
        var batch = new SvmBatchTrainer(
            points, new SvmSettings { Tolerance = 0.1f, Seed = seed }, SvmHyperparameters.ScaledToData(points, 4, 1), workers);
        (int Positive, int Negative)[] pairs = OneVsOnePairs.All(kinds.Length);
        workers.Progress.BeginStage("Training machines", pairs.Length);
        BinarySvm[] machines = batch.TrainAll(pairs.Length, i => new ClassPair(samples[pairs[i].Positive], samples[pairs[i].Negative]));
        return new PhoneSvmClassifier(metric, SupportVectorStore.Create(points, machines), kinds);
    }

    /// <summary>Makes the work buffers for one thread.</summary>
    public Evaluator CreateEvaluator() => new(this, Store.DecisionPlan.CreateEvaluator());

    internal sealed class Evaluator(PhoneSvmClassifier classifier, BatchDecisionPlan.Evaluator decisionEvaluator)
    {
        private Matrix vectors = new(0, 0);
        private Panel? decisions;
        private int loadedBlock;

        /// <summary>They are best asked about in order.</summary>
        public void Load(Matrix inputs) => (vectors, loadedBlock) = (classifier.Metric.Apply(inputs), -1);

        /// <summary>
        /// The posterior of a kind among itself and the kinds that compete (Bolaños 2008, eq. 3.7); null if it has no class.
        /// </summary>
        public float? Posterior(int row, int label, Func<int, bool>? isCompetitor = null)
        {
            if (Array.BinarySearch(classifier.Labels, label) is not (>= 0 and var own))
            {
                return null;
            }

            if (row / Panel.Width != loadedBlock)
            {
                int first = (loadedBlock = row / Panel.Width) * Panel.Width;
                decisions = decisionEvaluator.DecisionValues(vectors.View.RowRange(first, Math.Min(Panel.Width, vectors.RowCount - first)));
            }

            float odds = 0;
            for (int other = 0; other < classifier.Labels.Length; other++)
            {
                if (other != own && (isCompetitor?.Invoke(classifier.Labels[other]) ?? true))
                {
                    int machine = OneVsOnePairs.IndexOf(Math.Min(own, other), Math.Max(own, other));
                    float against = classifier.Store.Machines[machine].Sigmoid.LogOddsAgainst(decisions![machine][row % Panel.Width]);
                    odds += PairwiseCoupling.ClampedOdds(own < other ? against : -against);
                }
            }

            return 1 / (1 + odds);
        }
    }
}
