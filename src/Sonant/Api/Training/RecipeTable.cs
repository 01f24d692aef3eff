using Sonant.Assessment;
using Sonant.Discovery;
using Sonant.LargeMargin;
using Sonant.Recipes;
using Sonant.SemiMarkov;
using Sonant.Svm;
using static Sonant.RecipeOptions;
using static Sonant.TrainingCriterion;

namespace Sonant;

/// <summary>
/// The table of recipes. Where a recipe has several rows, the first that applies to the starting model is taken.
/// </summary>
internal static class RecipeTable
{
    /// <summary>The recipe that suits most uses.</summary>
    public const Recipe Default = Recipe.Sat;

    private const RecipeOptions OfGaussians = Acoustic | StatesPerPhone | RecipeOptions.Augmentation | Cluster;
    private const RecipeOptions OfEllipsoids = Acoustic | Margin | RecipeOptions.Ellipsoids | Development;
    private const RecipeOptions OfSegments = OfEllipsoids | RecipeOptions.SequenceMargin | RecipeOptions.SemiMarkov;

    public static IReadOnlyList<RecipeDefinition> All { get; } =
    [
        new(Recipe.Mono, MaximumLikelihood, OfGaussians, _ => GaussianRecipe.Monophones),
        new(Recipe.Tri, MaximumLikelihood, OfGaussians, _ => GaussianRecipe.Triphones),
        new(Recipe.Sat, MaximumLikelihood, OfGaussians, _ => GaussianRecipe.SpeakerAdaptive),
        new(
            Recipe.MarginFrame,
            Discriminative,
            OfEllipsoids | StatesPerPhone | FixedTargets,
            options => new EllipsoidRecipe(MarginOf(options), usesFrameMargin: true)),
        new(
            Recipe.Margin,
            Discriminative,
            Acoustic | Margin | RecipeOptions.SequenceMargin | RecipeOptions.Augmentation,
            options => new TriphoneMarginRecipe(MarginOf(options)))
        {
            From = (model => TriphoneMarginRecipe.CanStartFrom(model.Acoustics), "a triphone model"),
        },
        new(
            Recipe.Margin,
            Discriminative,
            OfEllipsoids | StatesPerPhone | FixedTargets | RecipeOptions.SequenceMargin,
            options => new EllipsoidRecipe(MarginOf(options), usesFrameMargin: false)),
        new(Recipe.SemiMarkov, Discriminative, OfSegments, CreateSemiMarkov) { From = (_ => true, "a model") },
        new(Recipe.SemiMarkov, Discriminative, OfSegments | StatesPerPhone, CreateSemiMarkov),
        new(
            Recipe.Svm,
            Discriminative,
            Acoustic | StatesPerPhone | RecipeOptions.Svm,
            options => new SvmRecipe(options.Svm.ToSettings(SvmGrid.None, options.Seed), options.SvmHmm.ToSettings()))
        {
            Article = "an",
        },
        new(
            Recipe.Assess,
            Discriminative,
            Ratings,
            options => new AssessRecipe(options.Ratings!, options.ThesisFeatures ? PhoneFeatureSet.Thesis : PhoneFeatureSet.All))
        {
            Article = "an",
        },
    ];

    /// <summary>Returns the row for a recipe, or for the default one, given the model to start from if there is one.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The table has no such recipe.</exception>
    public static RecipeDefinition Find(Recipe? recipe, SpeechModel? from) =>
        All.FirstOrDefault(row => row.Recipe == (recipe ?? Default) && row.AppliesTo(from))
        ?? throw new ArgumentOutOfRangeException(nameof(recipe), recipe, "There is no such recipe.");

    /// <summary>Returns the first row of the recipe that a model file names, or null if it is not in the table.</summary>
    public static RecipeDefinition? Named(string recipeName) => All.FirstOrDefault(row => row.Name == recipeName);

    /// <summary>The criterion of the recipe that a model file names. A file stores nothing else about it.</summary>
    public static TrainingCriterion CriterionOf(string recipeName) => recipeName is DiscoveryRecipe.Name or MixtureRecipe.Name
        ? Unsupervised
        : Named(recipeName)?.Criterion ?? Discriminative;

    private static MarginSettings MarginOf(TrainingOptions options) => options.Margin.ToSettings(options.Seed);

    private static SemiMarkovRecipe CreateSemiMarkov(TrainingOptions options) =>
        new(MarginOf(options), options.SemiMarkov.ToSettings());
}
