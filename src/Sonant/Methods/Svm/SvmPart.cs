using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Models;
using Sonant.Recognition;
using static System.FormattableString;

namespace Sonant.Svm;

/// <summary>The part of an SVM/HMM: pairwise SVMs whose coupled posteriors score the states (Bolaños 2008).</summary>
internal sealed class SvmPart(SvmHmmModel model, SvmScoringSettings scoring = default) : ModelPart
{
    private const string SectionName = "svm";

    // Scaled log posteriors differ less from state to state than log-likelihoods do, so they have weights of their own.
    private static readonly SearchDefaults Defaults =
        new(PhoneWeight: 6.5f, PhonePenalty: -2.5f, PhoneBeamPerWeight: 12, WordWeight: 9, WordPenalty: 6);

    public override SvmScorer Scorer { get; } = new(model, scoring);

    public static SvmPart? Read(UnreadSections sections, AcousticModel acoustics) => sections.TakeOptional(SectionName, reader =>
        new SvmPart(SvmHmmSection.Read(reader, acoustics.Hmms.Tree.StateCount, acoustics.Gaussians.Dimension)));

    /// <summary>The same SVMs, evaluated with this tying, pruning and use of context.</summary>
    public SvmPart With(SvmScoringSettings chosen) => chosen == scoring ? this : new SvmPart(model, chosen);

    public override IEnumerable<(string Name, Action<BinaryWriter> Write)> Sections() =>
        [(SectionName, writer => SvmHmmSection.Write(writer, model))];

    public override IEnumerable<KeyValuePair<string, string>> Describe() =>
    [
        new("classes", Invariant($"{model.ClassCount}, of up to {model.ClassFrameCounts.Max()} frames")),
        new("pairs in context", Invariant($"{model.ContextPairs.Length}")),
        .. SupportVectorSection.Describe(model.Store),
    ];

    public override SearchTask ConfigureSearch(SearchTask task, SearchRequest request) =>
        Defaults.CreateTask(task.Hmms, request.Vocabulary, request.LanguageWeight, request.InsertionPenalty);
}
