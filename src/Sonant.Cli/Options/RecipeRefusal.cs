namespace Sonant.Cli.Options;

/// <summary>Words the reason why a training option does not apply to a recipe, from the <see cref="RecipeTable"/>.</summary>
internal static class RecipeRefusal
{
    /// <summary>
    /// Returns the words that follow the option's name. They list the recipes that use the option, unless it says more to name
    /// the chosen recipe: when most recipes use the option, or when the chosen one would use it from another starting model.
    /// </summary>
    public static string Reason(RecipeOptions refused, RecipeDefinition chosen)
    {
        RecipeDefinition[] users = [.. RecipeTable.All.Where(row => row.Uses(refused))];
        bool majorityUsesIt = 2 * users.Length > RecipeTable.All.Count;
        bool anotherStartUsesIt = chosen.From is not null && users.Any(row => row.Recipe == chosen.Recipe);
        if (majorityUsesIt || anotherStartUsesIt)
        {
            return $"does not go with {chosen.Title}";
        }

        string[] names = [.. users.Select(user => NameOf(user, refused)).Distinct()];
        return names.Length == 1
            ? $"goes only with --recipe {names[0]}"
            : $"goes only with {string.Join(", ", names[..^1])} and {names[^1]}";
    }

    // A row's full title is needed only when another row of its recipe does not use the options.
    private static string NameOf(RecipeDefinition user, RecipeOptions options)
    {
        bool allRowsUseThem = RecipeTable.All.Where(row => row.Recipe == user.Recipe).All(row => row.Uses(options));
        return allRowsUseThem ? user.Name : user.Title;
    }
}
