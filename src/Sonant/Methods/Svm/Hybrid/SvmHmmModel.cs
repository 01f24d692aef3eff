using Sonant.Features;
using Sonant.Hmm;

namespace Sonant.Svm;

/// <summary>
/// The acoustic model of the hybrid SVM/HMM recogniser of Bolaños's thesis (2008). Each monophone state is a class, and each pair
/// of classes has a binary SVM. Their probabilities are coupled into class posteriors, which are divided by the priors to serve
/// as HMM emission scores. Immutable.
/// </summary>
/// <remarks>
/// <para>Where the thesis's equations and sections are:</para>
/// <list type="bullet">
/// <item>Eq. 2.12 to 2.14, the dual problem: <see cref="BinarySvmTrainer"/> sets it up for <see cref="SmoSolver"/>.</item>
/// <item>Eq. 2.17, the RBF kernel, with γ = 1 / 2σ²: <see cref="KernelPoints"/>.</item>
/// <item>Eq. 2.19, the decision function: <see cref="BinarySvm"/>, evaluated by <see cref="BatchDecisionPlan"/>.</item>
/// <item>Eq. 2.20, Platt scaling: <see cref="PlattSigmoid"/>.</item>
/// <item>Section 2.3, voting, decision graphs and one against the rest: <see cref="SvmClassifier"/>.</item>
/// <item>Eq. 2.23, repeated as eq. 4.1, pairwise coupling: <see cref="PairwiseCoupling.InversePosteriors"/>.</item>
/// <item>Section 3.2, pronunciation scoring: outside this folder, in the classes of <c>Sonant.Assessment</c>.</item>
/// <item>Eq. 4.5, the posterior over the prior: <see cref="StateScoreCombiner"/>.</item>
/// <item>Section 4.2.2, one or three classes in a phone: <see cref="StateClassMap"/>.</item>
/// <item>
/// Section 5.1 and eq. 5.1, implicit tying: <see cref="BinarySvmTrainer.TrainCalibrated"/> measures the accuracies, and
/// <see cref="ImplicitTying"/> applies the threshold ν.
/// </item>
/// <item>
/// Section 6.4.3, triphone clustering: <see cref="PairedTreeBuilder"/> has eq. 6.1 to 6.3, and <see cref="ContextPairTrainer"/>
/// has table 6.4 and the limits c_t and c_e.
/// </item>
/// <item>
/// Eq. 6.6 and 6.7, a cluster's posterior: <see cref="StateScoreCombiner"/> and <see cref="ContextClassPair"/>, under
/// <see cref="ContextScoringRule.Product"/>.
/// </item>
/// <item>Section 7.1, Core and Ball Vector Machines: <see cref="EnclosingBallSolvers"/> and <see cref="CoreSet"/>.</item>
/// <item>Section 7.2.2, pruned evaluation: <see cref="PrunedBlockScorer"/> and <see cref="PrunedCoupling"/>.</item>
/// <item>Section 7.3, shared support vectors: <see cref="SupportVectorStore"/>.</item>
/// </list>
/// <para>Where we depart from the thesis:</para>
/// <list type="bullet">
/// <item>The kernel works on features that <see cref="DiscriminantMetric"/> has whitened and rescaled.</item>
/// <item>
/// A class trains on a sample of its frames, and its prior is its fraction of all sampled frames. Eq. 6.8 divides by the prior of
/// the phone instead. Log scores are multiplied by <see cref="StateScoreCombiner.ScoreScale"/>.
/// </item>
/// <item>
/// The K of eq. 5.1 counts only the SVMs that are kept, since the posterior could otherwise be negative. Tying is off by default,
/// because it helps only when the inaccurate SVMs are badly calibrated.
/// </item>
/// <item>
/// Only the most confused pairs are modelled in context. Their trees are limited in size, and only the questions with the best
/// Gaussian likelihood gain are cross-validated, in folds that are consecutive parts of the corpus.
/// </item>
/// <item>
/// The default rule in context is <see cref="ContextScoringRule.Ratio"/>, which is not in the thesis. Under the thesis's rule,
/// eq. 6.7 is corrected for the clusters' priors.
/// </item>
/// <item>Pruning is off by default, since evaluating every SVM as matrix products is faster.</item>
/// <item>The default solver is SMO, which on speech is faster than the Core and Ball Vector Machines.</item>
/// </list>
/// </remarks>
/// <param name="Metric">Projects features into the space in which the kernel measures distances.</param>
/// <param name="Store">The SVMs of the <see cref="OneVsOnePairs"/> of classes, followed by those of each context pair.</param>
/// <param name="ClassFrameCounts">Each class's number of training frames, which gives the prior that its SVMs learned.</param>
/// <param name="FirstSpeechClass">The first class of a speech phone. The classes of silence come before it.</param>
/// <param name="States">The class and the context clusters of each tied state.</param>
/// <param name="ContextPairs">The pairs of classes that also have context-dependent SVMs.</param>
internal sealed record SvmHmmModel(
    FeatureProjection Metric,
    SupportVectorStore Store,
    int[] ClassFrameCounts,
    int FirstSpeechClass,
    StateClass[] States,
    ContextClassPair[] ContextPairs)
{
    public int ClassCount => ClassFrameCounts.Length;

    /// <summary>The index in the store of the first context-dependent SVM.</summary>
    public int FirstContextSvm => OneVsOnePairs.CountFor(ClassCount);

    public int MaxSvmsPerContextPair => ContextPairs.Select(pair => pair.SvmCount).DefaultIfEmpty().Max();

    /// <summary>Returns the phone that each class is a state of, given the HMMs of the tied states.</summary>
    public int[] PhonesOfClasses(HmmSet hmms)
    {
        var phoneOfClass = new int[ClassCount];
        for (int phone = 0; phone < hmms.Phones.Count; phone++)
        {
            IEnumerable<int> states =
                Enumerable.Range(0, hmms.StatesPerPhone).SelectMany(position => hmms.Tree.StatesAt(phone, position));
            foreach (int state in states.Where(state => States[state].Class != StateClass.Unknown))
            {
                phoneOfClass[States[state].Class] = phone;
            }
        }

        return phoneOfClass;
    }
}
