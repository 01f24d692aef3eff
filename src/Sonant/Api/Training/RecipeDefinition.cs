using Sonant.IO;
using Sonant.Recipes;

namespace Sonant;

/// <summary>What an acoustic model was trained to optimise.</summary>
internal enum TrainingCriterion
{
    MaximumLikelihood,

    /// <summary>A margin or another measure of errors. Its user has chosen accuracy before speed.</summary>
    Discriminative,

    /// <summary>The likelihood of speech without transcripts, so that the model's phones are discovered units.</summary>
    Unsupervised,
}

/// <summary>A row of the <see cref="RecipeTable"/>: a recipe, the options that it uses, and how it is made from them.</summary>
/// <param name="Recipe">The recipe that a user asks for.</param>
/// <param name="Criterion">What it optimises.</param>
/// <param name="Options">The groups of options that it uses.</param>
/// <param name="Create">Makes the recipe with its own settings.</param>
internal sealed record RecipeDefinition(
    Recipe Recipe, TrainingCriterion Criterion, RecipeOptions Options, Func<TrainingOptions, IRecipe> Create)
{
    private const int MaxAugmentedCopies = 10;

    /// <summary>The recipe's name on the command line and in a model file.</summary>
    public string Name { get; init; } = MessageText.KebabCase(Recipe);

    /// <summary>The indefinite article before <see cref="Name"/>, for messages.</summary>
    public string Article { get; init; } = "a";

    /// <summary>Set when this row applies only to some models to start from: which ones, and their description.</summary>
    public (Func<SpeechModel, bool> Matches, string Description)? From { get; init; }

    /// <summary>What messages call this row, such as "margin from a triphone model".</summary>
    public string Title => From is { } from ? $"{Name} from {from.Description}" : Name;

    public bool Uses(RecipeOptions options) => Options.HasFlag(options);

    public bool AppliesTo(SpeechModel? start) => From is not { } from || (start is not null && from.Matches(start));

    /// <summary>
    /// Refuses the options that would spoil this recipe, and the lack of those that it requires. It ignores others.
    /// </summary>
    /// <exception cref="ArgumentException">The options do not suit the recipe.</exception>
    public void Check(TrainingOptions options)
    {
        ArgumentChecks.InRange(options.AugmentedCopies, 0, Uses(RecipeOptions.Augmentation) ? MaxAugmentedCopies : 0);
        bool ratingsFit =
            Uses(RecipeOptions.Ratings) ? options is { Ratings: not null, From: not null } : options.Ratings is null;
        if (!ratingsFit)
        {
            throw new ArgumentException("The recipe assess needs ratings and a model to start from; no other takes ratings.");
        }
    }
}
