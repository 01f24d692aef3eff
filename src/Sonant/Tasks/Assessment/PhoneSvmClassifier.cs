using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Assessment;

/// <summary>
/// One-versus-one SVMs that give the posterior of a label among chosen competitors. A label is a part of a phone when the vectors
/// are frames, and a phone when they describe whole segments (see <see cref="LearnerModels"/>). Immutable.
/// </summary>
/// <param name="Metric">Projects a vector into the space in which the kernel measures distances.</param>
/// <param name="Store">An SVM for each of the <see cref="OneVsOnePairs"/> of classes.</param>
/// <param name="Labels">The label of each class, in ascending order. A label with too few examples has no class.</param>
internal sealed record PhoneSvmClassifier(FeatureProjection Metric, SupportVectorStore Store, int[] Labels)
{
    private const int MinExamples = 10;
    private const float Cost = 4, RelativeGamma = 1, SmoTolerance = 0.1f;

    /// <summary>Trains a classifier, or returns null if fewer than two labels have enough examples.</summary>
    /// <param name="examples">
    /// The examples by label, ordered by speaker so that cross-validation folds share few speakers.
    /// </param>
    /// <param name="vectorOf">Computes an example's vector. It is called only for the examples that are used.</param>
    /// <param name="maxPerClass">The maximum number of examples of one label to use.</param>
    /// <param name="seed">The seed of the solver.</param>
    /// <param name="workers">The threads that train the SVMs.</param>
    public static PhoneSvmClassifier? Train<T>(
        ILookup<int, T> examples, Func<T, float[]> vectorOf, int maxPerClass, int seed, Workers workers)
    {
        IEnumerable<int> labelsByFrequency = examples
            .Where(group => group.Count() >= MinExamples)
            .OrderByDescending(group => group.Count())
            .Select(group => group.Key);
        int[] labels = [.. labelsByFrequency.Take(OneVsOnePairs.MaxClasses).Order()];
        if (labels.Length < 2)
        {
            return null;
        }

        List<float[]> rows = [];
        List<int> classOfRow = [];
        foreach ((int classIndex, int label) in labels.Index())
        {
            T[] labelExamples = [.. examples[label]];
            foreach (int index in ClassExamples.EvenlySpacedIndices(labelExamples.Length, maxPerClass))
            {
                rows.Add(vectorOf(labelExamples[index]));
                classOfRow.Add(classIndex);
            }
        }

        var vectors = Matrix.FromRows(rows, rows[0].Length);
        ClassExamples[] classes = ClassExamples.ByClass([.. classOfRow], labels.Length);
        FeatureProjection metric = DiscriminantMetric.Estimate(vectors, classes);
        var points = new KernelPoints(metric.Apply(vectors).View, isLinear: false);
        return new PhoneSvmClassifier(metric, TrainPairs(points, classes, seed, workers), labels);
    }

    public Evaluator CreateEvaluator() => new(this, Store.DecisionPlan.CreateEvaluator());

    private static SupportVectorStore TrainPairs(KernelPoints points, ClassExamples[] classes, int seed, Workers workers)
    {
        var settings = new SvmSettings { Tolerance = SmoTolerance, Seed = seed };
        var parameters = SvmHyperparameters.ScaledToData(points, Cost, RelativeGamma);
        var trainer = new SvmBatchTrainer(points, settings, parameters, workers);
        ClassPair[] pairs =
            [.. OneVsOnePairs.All(classes.Length).Select(pair => new ClassPair(classes[pair.Positive], classes[pair.Negative]))];
        workers.Progress.BeginStage("Training machines", pairs.Length);
        return SupportVectorStore.Create(points, trainer.TrainAll(pairs.Length, index => pairs[index]));
    }

    /// <summary>Evaluates the classifier, with the work buffers of one thread.</summary>
    internal sealed class Evaluator(PhoneSvmClassifier classifier, BatchDecisionPlan.Evaluator decisionEvaluator)
    {
        private const int NoBlock = -1;

        private Matrix vectors = new(0, 0);
        private Panel? decisions;
        private int loadedBlock;

        /// <summary>
        /// Sets the vectors to classify. They are evaluated a block at a time, so rows are best queried in order.
        /// </summary>
        public void Load(Matrix inputs)
        {
            vectors = classifier.Metric.Apply(inputs);
            loadedBlock = NoBlock;
        }

        /// <summary>
        /// Returns a label's posterior against its competitors for one loaded vector (Bolaños 2008, eq. 3.7), or null if the
        /// label has no class. By default all other labels compete.
        /// </summary>
        public float? Posterior(int row, int label, Func<int, bool>? isCompetitor = null)
        {
            int target = Array.BinarySearch(classifier.Labels, label);
            if (target < 0)
            {
                return null;
            }

            (int block, int column) = Math.DivRem(row, Panel.Width);
            Panel blockDecisions = DecisionsOf(block);
            float oddsAgainst = 0;
            for (int other = 0; other < classifier.Labels.Length; other++)
            {
                if (other != target && (isCompetitor is null || isCompetitor(classifier.Labels[other])))
                {
                    int pair = OneVsOnePairs.IndexOf(Math.Min(target, other), Math.Max(target, other));
                    float againstPositive = classifier.Store.Svms[pair].Sigmoid.LogOddsAgainst(blockDecisions[pair][column]);
                    oddsAgainst += PairwiseCoupling.ClampedOdds(target < other ? againstPositive : -againstPositive);
                }
            }

            return 1 / (1 + oddsAgainst);
        }

        private Panel DecisionsOf(int block)
        {
            if (decisions is null || block != loadedBlock)
            {
                int first = block * Panel.Width;
                int count = Math.Min(Panel.Width, vectors.RowCount - first);
                decisions = decisionEvaluator.DecisionValues(vectors.View.RowRange(first, count));
                loadedBlock = block;
            }

            return decisions;
        }
    }
}
