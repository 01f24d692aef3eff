using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Models;
using Sonant.Recognition;
using static System.FormattableString;

namespace Sonant.Svm;

/// <summary>The part of an SVM/HMM: pairwise SVMs whose coupled posteriors score the states (Bolaños 2008).</summary>
internal sealed class SvmPart(SvmHmmModel model, HmmSet hmms, SvmScoringSettings scoring = default) : ModelPart
{
    private const string SectionName = "svm";

    // Scaled log posteriors differ less from state to state than log-likelihoods do, so they have weights of their own.
    // Context-dependent SVMs widen those differences.
    private static readonly SearchDefaults WithoutContext =
        new(PhoneWeight: 5.5f, PhonePenalty: -1, PhoneBeamPerWeight: 14, WordWeight: 7.5, WordPenalty: 4.5);

    private static readonly SearchDefaults WithContext =
        new(PhoneWeight: 6.5f, PhonePenalty: 0.5f, PhoneBeamPerWeight: 12, WordWeight: 9, WordPenalty: 6);

    public override SvmScorer Scorer { get; } = new(model, model.PhonesOfClasses(hmms), scoring);

    public static SvmPart? Read(UnreadSections sections, AcousticModel acoustics) => sections.TakeOptional(SectionName, reader =>
        new SvmPart(SvmHmmSection.Read(reader, acoustics.Hmms.Tree.StateCount, acoustics.Gaussians.Dimension), acoustics.Hmms));

    /// <summary>The same SVMs, evaluated with this tying, pruning and use of context.</summary>
    public SvmPart With(SvmScoringSettings chosen) => chosen == scoring ? this : new SvmPart(model, hmms, chosen);

    public override IEnumerable<(string Name, Action<BinaryWriter> Write)> Sections() =>
        [(SectionName, writer => SvmHmmSection.Write(writer, model))];

    public override IEnumerable<KeyValuePair<string, string>> Describe() =>
    [
        new("classes", Invariant($"{model.ClassCount}, of up to {model.ClassFrameCounts.Max()} frames")),
        new("pairs in context", Invariant($"{model.ContextPairs.Length}")),
        .. SupportVectorSection.Describe(model.Store),
    ];

    public override SearchTask ConfigureSearch(SearchTask task, SearchRequest request)
    {
        SearchDefaults defaults = scoring.ActiveContextPairs(model).Length > 0 ? WithContext : WithoutContext;
        return defaults.CreateTask(task.Hmms, request.Vocabulary, request.LanguageWeight, request.InsertionPenalty);
    }
}
