using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Models;
using Sonant.Text;

namespace Sonant.Recipes;

/// <summary>A way to train a model from a corpus. A recipe holds the settings that only it has.</summary>
internal interface IRecipe
{
    /// <exception cref="InputException">Nothing in the corpus can be trained on.</exception>
    RecipeResult Train(Corpus corpus, TrainingSettings settings, Workers workers);
}

/// <summary>A trained model, and the problems of the corpus that were met on the way.</summary>
internal sealed record RecipeResult(ModelContents Model, IReadOnlyList<Problem> Problems)
{
    /// <summary>The words that had no pronunciation, commonest first.</summary>
    public IReadOnlyList<WordCount> UnknownWords { get; init; } = [];

    /// <summary>The words that the G2P model pronounced, commonest first.</summary>
    public IReadOnlyList<WordCount> GuessedWords { get; init; } = [];
}
