using Sonant.Assessment;
using Sonant.Discovery;
using Sonant.LargeMargin;
using Sonant.Models;
using Sonant.SemiMarkov;
using Sonant.Svm;

namespace Sonant;

/// <summary>A kind of model: how its part is read from a file, and how the user's recognition options reach that part.</summary>
/// <param name="Read">Takes the part's sections out of a model file.</param>
internal sealed record ModelKind(PartReader Read)
{
    /// <summary>Returns a part of this kind with the options applied, and any other part unchanged.</summary>
    public Func<ModelPart, RecognitionOptions, ModelPart> ApplyOptions { get; private init; } = (part, _) => part;

    /// <summary>A kind whose part has recognition options of its own.</summary>
    public static ModelKind WithOptions<TPart>(PartReader read, Func<TPart, RecognitionOptions, TPart> apply)
        where TPart : ModelPart =>
        new(read) { ApplyOptions = (part, options) => part is TPart own ? apply(own, options) : part };
}

/// <summary>The table of the kinds of model. A model with none of these parts is a plain Gaussian one.</summary>
internal static class ModelKinds
{
    public static IReadOnlyList<ModelKind> All { get; } =
    [
        new(EllipsoidPart.Read),
        ModelKind.WithOptions<SvmPart>(SvmPart.Read, (part, options) => part.With(options.Svm.ToSettings())),
        new(NetworkPart.Read),
        new(UnitPart.Read),
        new(AssessmentPart.Read),
        ModelKind.WithOptions<SemiMarkovPart>(SemiMarkovPart.Read, (part, options) => part.With(options.SegmentalPass)),
    ];
}
